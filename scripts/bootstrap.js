// Lets `npm start` and `npm test` work on a fresh clone. It is JavaScript because it runs before
// the Node version that can run our TypeScript is installed.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const isInstalled = modified('node_modules/.package-lock.json') >= modified('package-lock.json');

// Installing builds too. Both report on stderr, which leaves stdout to the command that follows.
execSync(isInstalled ? 'npm run --silent build' : 'npm ci --include=dev --loglevel=error', { stdio: ['ignore', 2, 2] });
