import { defineConfig } from 'vitest/config';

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
