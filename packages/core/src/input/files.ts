// Local files that a user names. Reading is synchronous, because a CDK construct must be.

import { readFileSync, statSync } from 'node:fs';
import { enforceLimit, LIMITS } from '../limits.ts';
import { explainFileError } from '../storage/files.ts';
import { decodeJson } from './text.ts';

export function readFileNow(path: string, limit: number = LIMITS.documentBytes): Uint8Array {
  try {
    enforceLimit(`${path}: size in bytes`, statSync(path).size, limit, 'Check that this is the right file.');
    return readFileSync(path);
  } catch (error) {
    throw explainFileError(error, path);
  }
}

export function readJsonFile(path: string, limit?: number): unknown {
  return decodeJson(readFileNow(path, limit), path);
}
