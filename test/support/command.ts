import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { expect } from 'vitest';
import { typedOptions } from '../../packages/cli/src/command.ts';
import { createProgram } from '../../packages/cli/src/program.ts';
import { OPERATIONS } from '../../packages/cli/src/registry.ts';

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

/** What a command that must succeed prints as JSON. It runs in this process, which spares starting one. */
async function perform(name, ...args) {
  const { load, call } = OPERATIONS.get(name);
  const [command] = (await createProgram(name)).commands;
  command.action(() => {}).parse(args, { from: 'user' });
  return JSON.parse(JSON.stringify(await call(typedOptions(command, await load()))));
}

/** Runs a command that makes rasters and must succeed, and gives its results. */
export async function resultsOf(...args) {
  const results = await perform(...args, '--threads', '1');
  expect(results).not.toEqual([]);
  expect(results.filter(({ status }) => status === 'failed')).toEqual([]);
  return results;
}

/** The rows of `verdigrid zones`. */
export function zoneRows(catalog, zones, ...flags) {
  return perform('zones', catalog, '--zones', zones, ...flags);
}
