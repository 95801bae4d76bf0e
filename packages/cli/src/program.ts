import { Command, CommanderError } from 'commander';
import { UsageError, VerdigridError } from '#core/errors.ts';
import { errorCode } from '#core/storage/files.ts';
import { VERSION } from '#core/version.ts';
import { addAnalysisCommands } from './commands/analysis.ts';
import { addBackfillCommand } from './commands/backfill.ts';
import { addDemoCommand } from './commands/demo.ts';
import { addFieldCommands } from './commands/field.ts';
import { addProductsCommand } from './commands/products.ts';
import { addRasterCommands } from './commands/rasters.ts';
import { addReindexCommand } from './commands/reindex.ts';
import { addRetryCommand } from './commands/retry.ts';
import { addRunCommand } from './commands/run.ts';
import { addServeCommand } from './commands/serve.ts';
import { addStatusCommand } from './commands/status.ts';
import { clearProgress, log } from './terminal.ts';

const EXIT = { failure: 1, wrongCall: 2 };

const program = new Command('verdigrid')
  .description('Vegetation, leaf area, moisture and temperature from satellite scenes, as COGs in a STAC catalog.')
  .version(VERSION)
  .showHelpAfterError('(add --help to see the options)')
  .addHelpText('after', '\nNew here? Try: verdigrid demo')
  .exitOverride();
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
for (const addCommand of COMMANDS) addCommand(program);

// A reader such as `head` may leave early. The work goes on.
process.stdout.on('error', (error) => {
  if (errorCode(error) !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.wrongCall;
  } else if (error instanceof VerdigridError) {
    clearProgress();
    log(`error: ${error.message}`);
    process.exitCode = error instanceof UsageError ? EXIT.wrongCall : EXIT.failure;
  } else {
    throw error;
  }
}
