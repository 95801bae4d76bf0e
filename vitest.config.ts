import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

// Tests start many processes and threads, each of which would compile the same code afresh.
process.env.NODE_COMPILE_CACHE ??= resolve('node_modules/.cache/node');
// Rasters are large, and on a virtual machine, small pages make allocating them slow.
process.env.GLIBC_TUNABLES ??= 'glibc.malloc.hugetlb=1';

const ALL = ['{packages,stac,functions,infra,test}/**/*.test.ts'];
const SLOW = ['{packages,stac,functions,infra,test}/**/*.slow.test.ts'];
/** These start an emulator, and the AWS clients keep the first endpoint that they meet. */
const WITH_EMULATOR = [
  'packages/core/src/storage/storage.test.ts',

  'test/pipeline.test.ts',
];

export default defineConfig({
  test: {
    setupFiles: ['test/support/setup.ts'],
    maxWorkers: '100%',
    // Generous, so that no test depends on the machine's speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    globalSetup: ['test/support/temporary-root.ts'],
    projects: [
      // Most files share their process, and so load the source once.
      {
        extends: true,
        test: {
          name: 'shared',
          include: ALL,
          exclude: [...WITH_EMULATOR, ...SLOW, '**/node_modules/**'],
          isolate: false,
        },
      },
      { extends: true, test: { name: 'isolated', include: WITH_EMULATOR } },
      { extends: true, test: { name: 'slow', include: SLOW } },
    ],
  },
});
