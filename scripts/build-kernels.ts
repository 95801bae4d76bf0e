import { readdirSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';

export const KERNELS_FILE = 'packages/core/src/kernels/kernels.wasm';

const SOURCES = 'packages/core/assembly';

function isUpToDate(): boolean {
  const built = statSync(KERNELS_FILE, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const sources = readdirSync(SOURCES, { recursive: true, encoding: 'utf8' }).map((name) => join(SOURCES, name));
  return [...sources, import.meta.filename, 'package-lock.json'].every((path) => statSync(path).mtimeMs < built);
}

/** Compiles the AssemblyScript sources to WebAssembly. */
export async function buildKernels(): Promise<void> {
  if (isUpToDate()) return;
  const { default: asc } = await import('assemblyscript/asc');
  // --debug keeps the functions' names, for profiles. The code is optimised all the same.
  const flags = ['-O3', '--enable', 'simd', '--runtime', 'stub', '--noAssert', '--use', 'abort=', '--debug'];
  const { error } = await asc.main([`${SOURCES}/index.ts`, '--outFile', KERNELS_FILE, ...flags], {
    stderr: process.stderr,
    // A decorator on a function is not TypeScript, and the linter could not parse it: the sources use a comment.
    readFile: (name, base) =>
      readFile(resolve(base, name), 'utf8').then(
        (source) => source.replaceAll('// @inline', '@inline'),
        () => null,
      ),
  });
  if (error) throw error;
}
