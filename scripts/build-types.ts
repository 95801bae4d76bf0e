import { execSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const ALL_TYPES = 'dist/all-types';

/** From the root, whether the import is relative or names a workspace. */
function sourcePath(specifier: string, from: string): string {
  return specifier.startsWith('.')
    ? posix.join(posix.dirname(from), specifier)
    : relative('.', fileURLToPath(import.meta.resolve(specifier))).replaceAll(sep, '/');
}

/** Writes the declarations that the entry points reach, with plain relative imports that any compiler setting resolves. */
export function buildTypes(entries: readonly string[]): void {
  execSync(`tsc --noEmit false --noCheck --declaration --emitDeclarationOnly --rootDir . --outDir ${ALL_TYPES}`, {
    stdio: 'inherit',
  });
  const reached = new Set(entries);
  for (const source of reached) {
    const file = source.replace(/\.ts$/, '.d.ts');
    const text = readFileSync(`${ALL_TYPES}/${file}`, 'utf8').replace(
      /['"](\.[^'"]*\.ts|@verdigrid\/[^'"]*)['"]/g,
      (_, specifier: string) => {
        const target = sourcePath(specifier, source);
        reached.add(target);
        return `'./${posix.relative(posix.dirname(source), target).replace(/\.ts$/, '.js')}'`;
      },
    );
    mkdirSync(`dist/types/${posix.dirname(file)}`, { recursive: true });
    writeFileSync(`dist/types/${file}`, text);
  }
  rmSync(ALL_TYPES, { recursive: true });
}
