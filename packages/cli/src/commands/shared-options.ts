import type { Command } from 'commander';
import { commaList, numberList, toDay, toNumber } from './parse-flags.ts';

export const CATALOG = ['<catalog>', 'a folder or s3://bucket/prefix'] as const;
export const OUT = ['--out <catalog>', CATALOG[1]] as const;
export const FROM = ['--from <date>', 'the first day', toDay] as const;
export const TO = ['--to <date>', 'the last day', toDay] as const;
const THREADS = ['--threads <n>', 'worker threads (default: one for each core)', toNumber] as const;

export function withAreaOptions(command: Command): Command {
  return command
    .option('--aoi <file>', 'read and keep only what lies in these GeoJSON polygons')
    .option('--bbox <w,s,e,n>', 'the same for a box, in degrees', numberList);
}

/** The options of every command that may run scenes on this machine. */
export function withRunOptions(command: Command): Command {
  command
    .option(
      '--products <a,b>',
      'make just these, and fail if a scene cannot give one (see: verdigrid products)',
      commaList,
    )
    .option('--config <file>', 'a JSON file of products, parameters, masks and your own formulas');
  return withAreaOptions(command).option(...THREADS);
}

/** The options of every command that makes rasters from what is not a provider's scene. */
export function withWorkOptions(command: Command): Command {
  return command
    .option(...THREADS)
    .option('--force', 'compute again even what is up to date')
    .option('--json', 'print one line of JSON for each result');
}
