#!/usr/bin/env node
import { startWorkersEarly } from '#core/pipeline/worker/threads.ts';

// The other cores would idle while the program loads, so the workers load meanwhile.
if (['run', 'composite', 'series'].includes(process.argv[2] ?? '')) startWorkersEarly();
await import('./program.ts');
