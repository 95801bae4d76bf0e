import { spawn } from 'node:child_process';
import { resolve } from 'node:path';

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
