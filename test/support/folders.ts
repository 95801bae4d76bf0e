import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

const root = mkdtempSync(join(tmpdir(), 'verdigrid-test-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

export function newFolder() {
  return mkdtempSync(join(root, 'case-'));
}

/** Relative paths of all files below a folder. */
export function filesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
    .sort();
}

/** Writes JSON into a new folder, and gives its path. */
export function jsonFile(content, name = 'file.json') {
  const path = join(newFolder(), name);
  writeFileSync(path, JSON.stringify(content));
  return path;
}
