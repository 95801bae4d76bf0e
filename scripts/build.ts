import { copyFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { HANDLERS } from '@verdigrid/functions/contract';
import manifest from '../package.json' with { type: 'json' };
import { buildDashboard } from './build-dashboard.ts';
import { buildKernels } from './build-kernels.ts';
import { buildTypes } from './build-types.ts';
import { bundle } from './bundle.ts';

const LIBRARY = 'packages/cli/src/library.ts';
const CONSTRUCT = 'infra/src/index.ts';

await buildKernels();
rmSync('dist', { recursive: true, force: true });

// What every run needs is bundled, which makes starting several times as quick. The rest stay dependencies.
const external = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
await bundle(
  'dist',
  { cli: 'packages/cli/src/cli.ts', library: LIBRARY, cdk: CONSTRUCT },
  { target: 'node20', external },
);

// Only the command reads point clouds.
copyFileSync('node_modules/laz-perf/lib/node/laz-perf.wasm', 'dist/laz-perf.wasm');

// Lambda has no package.json to tell it that these are modules, so their extension does.
const handlers = Object.fromEntries(HANDLERS.map((name) => [name, `functions/src/handlers/${name}.ts`]));
await bundle('dist/functions', handlers, {
  target: 'node24',
  outExtension: { '.js': '.mjs' },
});

await buildDashboard(resolve('dist/functions/dashboard'));
await buildTypes(LIBRARY, CONSTRUCT);
