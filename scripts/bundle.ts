import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type BuildOptions, build, type Metafile, type Plugin } from 'esbuild';
import { KERNELS_FILE } from './build-kernels.ts';

/** Bundled CommonJS packages ask for Node's own modules by `require`, and for their files by `__dirname`. */
const COMMONJS_SHIM =
  "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url), __dirname = import.meta.dirname;";

/** Each is looked for beside the code that loads it. */
const WASM_FILES = [
  KERNELS_FILE,
  'node_modules/lerc/lerc-wasm.wasm',
  'node_modules/@cwasm/jpeg-turbo/jpeg-turbo.wasm',
  'node_modules/@cornerstonejs/codec-openjpeg/dist/openjpegwasm_decode.wasm',
];

/** geotiff gets its blocks already decompressed, so its own decoders would be chunks that are never loaded. */
const WITHOUT_GEOTIFF_DECODERS: Plugin = {
  name: 'without-geotiff-decoders',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/\w+\.js$/ }, ({ kind, resolveDir }) =>
      kind === 'dynamic-import' && resolveDir.endsWith(join('geotiff', 'dist-module', 'compression'))
        ? { external: true }
        : undefined,
    );
  },
};

function licenceNotice(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  return [
    `${name} ${version} (${license})`,
    ...files.map((file) => readFileSync(join(folder, file), 'utf8').trim()),
  ].join('\n\n');
}

function licenceNotices({ inputs }: Metafile): string {
  const folders = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return `${[...new Set(folders)]
    .sort()
    .map(licenceNotice)
    .join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}

/** Bundles entry points into one folder, with the worker, the kernels, and the licences of what went in. */
export async function bundle(outdir: string, entries: Record<string, string>, options: BuildOptions): Promise<void> {
  const { metafile } = await build({
    entryPoints: { ...entries, worker: 'packages/core/src/pipeline/worker/worker.ts' },
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    mainFields: ['module', 'main'],
    banner: { js: COMMONJS_SHIM },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    plugins: [WITHOUT_GEOTIFF_DECODERS],
    logLevel: 'warning',
    ...options,
    metafile: true,
  });
  for (const file of WASM_FILES) copyFileSync(file, join(outdir, basename(file)));
  writeFileSync(join(outdir, 'THIRD-PARTY-NOTICES.txt'), licenceNotices(metafile));
}
