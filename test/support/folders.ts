import { mkdtempSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export function newFolder() {
  return mkdtempSync(join(process.env.VERDIGRID_TEST_ROOT, 'case-'));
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
