import { execSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import manifest from '../package.json' with { type: 'json' };

const ALL_TYPES = 'dist/all-types';

function sourcePathOf(specifier: string, from: string): string {
  const alias = Object.entries(manifest.imports).find(([name]) => specifier.startsWith(name.slice(0, -1)));
  return alias
    ? posix.join(alias[1].slice(0, -1), specifier.slice(alias[0].length - 1))
    : posix.join(posix.dirname(from), specifier);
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
      /['"]([#.][^'"]*\.ts)['"]/g,
      (_, specifier: string) => {
        const target = sourcePathOf(specifier, source);
        reached.add(target);
        return `'./${posix.relative(posix.dirname(source), target).replace(/\.ts$/, '.js')}'`;
      },
    );
    mkdirSync(`dist/types/${posix.dirname(file)}`, { recursive: true });
    writeFileSync(`dist/types/${file}`, text);
  }
  rmSync(ALL_TYPES, { recursive: true });
}
