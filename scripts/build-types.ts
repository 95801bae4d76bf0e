import { execSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Operation } from '@verdigrid/operations/operation';
import { asSentence, describeOptions } from '@verdigrid/operations/options/describe';
import * as libraryExports from '../packages/cli/src/library.ts';
import { OPERATIONS } from '../packages/cli/src/registry.ts';

const ALL_TYPES = 'dist/all-types';
const IMPORTED = /(?<=\bfrom |\bimport\()['"]([^'"]+)['"]/g;
const PEERS = /^(aws-cdk-lib|constructs)\b/;

/** From the root, whether the import is relative or names a workspace. */
function sourcePath(specifier: string, from: string): string {
  return specifier.startsWith('.')
    ? posix.join(posix.dirname(from), specifier)
    : relative('.', fileURLToPath(import.meta.resolve(specifier))).replaceAll(sep, '/');
}

function operationBehind(exported = ''): Promise<Operation> | undefined {
  return [...OPERATIONS.values()].find(({ call }) => call === Reflect.get(libraryExports, exported))?.load();
}

/** Puts each option's description above it, where the declaration of its operation's function spells it out. */
async function withOptionDocs(declarations: string): Promise<string> {
  const described = declarations.split(/^(?=export )/m).map(async (statement) => {
    const operation = await operationBehind(/^export declare const (\w+)/.exec(statement)?.[1]);
    if (!operation) return statement;
    return describeOptions(operation.options).reduce((text, { name, description }) => {
      const property = new RegExp(`^ {4}${name}\\??:`, 'm');
      if (!property.test(text)) throw new Error(`The declaration of ${operation.name} lacks its option ${name}.`);
      return text.replace(property, (line) => `    /** ${asSentence(description)} */\n${line}`);
    }, statement);
  });
  return (await Promise.all(described)).join('');
}

/** Writes the declarations that the entry points reach, with plain relative imports that any compiler setting resolves. */
export async function buildTypes(library: string, construct: string): Promise<void> {
  execSync(`tsc --noEmit false --noCheck --declaration --emitDeclarationOnly --rootDir . --outDir ${ALL_TYPES}`, {
    stdio: 'inherit',
  });
  const reached = new Set([library, construct]);
  for (const source of reached) {
    const file = source.replace(/\.ts$/, '.d.ts');
    const text = readFileSync(`${ALL_TYPES}/${file}`, 'utf8').replace(IMPORTED, (_, specifier: string) => {
      if (PEERS.test(specifier)) return `'${specifier}'`;
      if (!/^(\.|@verdigrid\/)/.test(specifier))
        throw new Error(`${source} is published as types, so it cannot import ${specifier}, which users may lack.`);
      const target = sourcePath(specifier, source);
      reached.add(target);
      return `'./${posix.relative(posix.dirname(source), target).replace(/\.ts$/, '.js')}'`;
    });
    mkdirSync(`dist/types/${posix.dirname(file)}`, { recursive: true });
    writeFileSync(`dist/types/${file}`, source === library ? await withOptionDocs(text) : text);
  }
  rmSync(ALL_TYPES, { recursive: true });
}
