// All that `import ... from 'verdigrid'` gives. Each name here is a promise.

export { UsageError, VerdigridError } from '@verdigrid/core/errors';
export type { Config } from '@verdigrid/operations/config/config';
export type { Progress, SceneResult } from '@verdigrid/operations/results';
export { listProducts, type ProductInfo } from './list-products.ts';
export type { RunOptions } from './options.ts';
export { run } from './run.ts';
