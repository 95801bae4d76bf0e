import { VERSION } from '@verdigrid/core/version';
import { Command } from 'commander';
import { addAnalysisCommands } from './analysis.ts';
import { addBackfillCommand } from './backfill.ts';
import { addDemoCommand } from './demo.ts';
import { addFieldCommands } from './field.ts';
import { addProductsCommand } from './products.ts';
import { addRasterCommands } from './rasters.ts';
import { addReindexCommand } from './reindex.ts';
import { addRetryCommand } from './retry.ts';
import { addRunCommand } from './run.ts';
import { addServeCommand } from './serve.ts';
import { addStatusCommand } from './status.ts';

const COMMANDS = [
  addRunCommand,
  addProductsCommand,
  addDemoCommand,
  addServeCommand,
  addFieldCommands,
  addAnalysisCommands,
  addRasterCommands,
  addBackfillCommand,
  addStatusCommand,
  addRetryCommand,
  addReindexCommand,
];

export function createProgram(): Command {
  const program = new Command('verdigrid')
    .description('Vegetation, leaf area, moisture and temperature from satellite scenes, as COGs in a STAC catalog.')
    .version(VERSION)
    .showHelpAfterError('(add --help to see the options)')
    .addHelpText('after', '\nNew here? Try: verdigrid demo')
    .exitOverride();
  for (const addCommand of COMMANDS) addCommand(program);
  return program;
}
