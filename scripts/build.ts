import { rmSync } from 'node:fs';
import manifest from '../package.json' with { type: 'json' };
import { buildKernels } from './build-kernels.ts';
import { buildTypes } from './build-types.ts';
import { bundle } from './bundle.ts';

const LIBRARY = 'packages/cli/src/library.ts';

await buildKernels();
rmSync('dist', { recursive: true, force: true });
// What every run needs is bundled, which makes starting several times as quick. The rest stay dependencies.
await bundle(
  'dist',
  { cli: 'packages/cli/src/cli.ts', library: LIBRARY },
  { target: 'node20', external: Object.keys(manifest.dependencies) },
);
buildTypes([LIBRARY]);
