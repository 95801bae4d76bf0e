import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

// Each run starts worker threads from source, and would otherwise compile it afresh.
process.env.NODE_COMPILE_CACHE ??= resolve('node_modules/.cache/node');

export default defineConfig({
  test: {
    include: ['{packages,stac,functions,infra,test}/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    maxWorkers: '100%',
    // Generous, so that no test depends on the machine's speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
