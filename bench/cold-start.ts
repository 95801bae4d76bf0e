import { execFileSync } from 'node:child_process';
import type { HandlerName } from '@verdigrid/functions/contract';

/** How long a new process takes to import a handler's bundle, as Lambda does before its first event. */
export function coldStartMs(name: HandlerName): number {
  const script = `const start = performance.now(); await import('./dist/functions/${name}.mjs'); console.log(performance.now() - start);`;
  const env = { AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '1024', AWS_REGION: 'us-west-2', AWS_EC2_METADATA_DISABLED: 'true' };
  return Number.parseFloat(
    execFileSync(process.execPath, ['--input-type=module', '--eval', script], { env, encoding: 'utf8' }),
  );
}
