// Vitest's global set-up: one temporary folder for the whole run.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export default function setUp() {
  const root = mkdtempSync(join(tmpdir(), 'verdigrid-test-'));
  process.env.VERDIGRID_TEST_ROOT = root;
  return () => rmSync(root, { recursive: true, force: true });
}
