import { extname } from 'node:path';

/** Beside this file in the source, and beside the bundle in a build. */
export const WORKER_URL = new URL(`./worker${extname(import.meta.url)}`, import.meta.url);
