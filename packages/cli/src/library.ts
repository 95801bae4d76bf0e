// All that `import ... from 'verdigrid'` gives. Each name here is a promise.
export type { Config } from '#core/config/config.ts';
export { UsageError, VerdigridError } from '#core/errors.ts';
export type { Progress, SceneResult } from '#stac/jobs/result.ts';
export { listProducts, type ProductInfo } from './list-products.ts';
export type { RunOptions } from './options.ts';
export { run } from './run.ts';
