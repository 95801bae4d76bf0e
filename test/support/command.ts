import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { expect } from 'vitest';

/** Starts the built command. `ended` gives its exit code and output. */
export function start(args, options) {
  const child = spawn(process.execPath, [resolve('dist/cli.js'), ...args], options);
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  return { child, ended: new Promise((done) => child.on('close', (code) => done({ code, ...output }))) };
}

export function verdigrid(args, options) {
  return start(args, options).ended;
}

export function jsonLines(text) {
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** Runs a command that makes rasters and must succeed, and gives its results. */
export async function resultsOf(...args) {
  const { code, stdout, stderr } = await verdigrid([...args, '--json', '--threads', '1']);
  expect(code, stderr).toBe(0);
  return jsonLines(stdout);
}

/** The rows of `verdigrid zones`. */
export async function zoneRows(catalog, zones, ...flags) {
  const { code, stdout, stderr } = await verdigrid(['zones', catalog, '--zones', zones, '--format', 'json', ...flags]);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}
