// calibrate and validate. Their code is loaded only when they run, so that the other commands start no slower.
import { asUsage } from '@verdigrid/core/errors';
import { type Command, Option } from 'commander';
import type { CalibrateOptions } from '../field/calibrate.ts';
import type { ValidateOptions } from '../field/validate.ts';
import { expressionList, numberIn, wholeNumberIn } from './parse-flags.ts';

const METHODS: CalibrateOptions['method'][] = ['all', 'linear', 'poly', 'log', 'exp', 'spline', 'lowess', 'stepwise'];

const EXAMPLES = `
A predictor is a column, a formula of columns, or a product: computed from band columns, or sampled from --catalog.

Examples:
  verdigrid calibrate plots.xlsx --x ndvi --y lai --group site --out lai.json
  verdigrid calibrate plots.csv --x evi --y lai --method poly --catalog catalog --out lai.json
  verdigrid calibrate plots.csv --x "nir / red,swir16,green" --y biomass --method stepwise`;

function withTableOptions(command: Command): Command {
  return command
    .argument('<table>', 'CSV or .xlsx')
    .option('--config <file>', 'a config whose products and parameters to use')
    .option('--json', 'print JSON')
    .optionsGroup("To sample products at each row's place and date:")
    .option('--catalog <catalog>', 'a folder or s3://bucket/prefix')
    .option('--days <n>', 'how far the nearest clear scene may be', wholeNumberIn(0, 366), 10)
    .option('--lat <column>', 'in degrees, or degrees, minutes and seconds', 'lat')
    .option('--lon <column>', 'the same', 'lon')
    .option(
      '--date <column>',
      'with dates as 24.04.2016 or 2016-04-24; or one such day for all rows, in the second form',
      'date',
    );
}

export function addFieldCommands(program: Command): void {
  const calibrate = program
    .command('calibrate')
    .description('fit a model to field measurements, for a config to drive a product with')
    .requiredOption('--x <a,b>', 'the predictors', expressionList)
    .requiredOption('--y <column>', 'what was measured')
    .addOption(new Option('--method <name>', '"all" compares them, and keeps the best').choices(METHODS).default('all'))
    .option('--group <column>', 'rows that share a value, such as a plot, are left out together to cross-validate')
    .option('--out <file>', 'write the model')
    .option('--plot <file>', 'draw the fit and its errors as SVG (default: beside the model)')
    .option('--degree <n>', 'of poly', wholeNumberIn(1, 6), 2)
    .option('--knots <n>', 'of spline', wholeNumberIn(2, 16), 4)
    .addOption(
      new Option('--span <share>', 'of the rows, for each line of lowess')
        .argParser(numberIn(0.01, 1))
        .default(2 / 3, '2/3'),
    )
    .option('--alpha <level>', 'the significance that stepwise asks of a predictor', numberIn(0.0001, 0.5), 0.05);
  withTableOptions(calibrate)
    .addHelpText('after', EXAMPLES)
    .action((path: string, options: CalibrateOptions) =>
      asUsage(async () => (await import('../field/calibrate.ts')).calibrateTable(path, options)),
    );

  const validate = program
    .command('validate')
    .description("compare predictions, or a catalog's product, with ground values")
    .requiredOption('--observed <column>', 'the ground values')
    .requiredOption('--predicted <column>', 'the predictions: a column, a formula, or a product')
    .option('--group <column>', 'also report each group');
  withTableOptions(validate).action((path: string, options: ValidateOptions) =>
    asUsage(async () => (await import('../field/validate.ts')).validateTable(path, options)),
  );
}
