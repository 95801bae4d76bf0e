import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

// Tests start many processes and threads, each of which would compile the same code afresh.
process.env.NODE_COMPILE_CACHE ??= resolve('node_modules/.cache/node');
// Rasters are large, and on a virtual machine, small pages make allocating them slow.
process.env.GLIBC_TUNABLES ??= 'glibc.malloc.hugetlb=1';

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
