import fc from 'fast-check';
import { vi } from 'vitest';

// Workers start from the build, which `npm test` has just made. From source, each would start much more slowly.
vi.mock('../../packages/core/src/pipeline/worker/worker-url.ts', () => ({
  WORKER_URL: new URL('../../dist/worker.js', import.meta.url),
}));

fc.configureGlobal({ seed: 20240612, numRuns: 100 });

// Whatever the developer's shell holds, no test can reach a real AWS account.
for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) delete process.env[name];
Object.assign(process.env, {
  AWS_ACCESS_KEY_ID: 'test',
  AWS_SECRET_ACCESS_KEY: 'test',
  AWS_REGION: 'us-west-2',
  AWS_ENDPOINT_URL: 'http://127.0.0.1:1',
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_CONFIG_FILE: '/dev/null',
  AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
  GDAL_PAM_ENABLED: 'NO',
  OPENBLAS_NUM_THREADS: '1',
});
