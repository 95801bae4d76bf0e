import { basename } from 'node:path';
import { at, extent, unique } from '@verdigrid/core/arrays';
import { asUsage, InvalidInputError } from '@verdigrid/core/errors';
import type { Knots } from '@verdigrid/core/formula/curve';
import { validate } from '@verdigrid/core/input/validate';
import { toSignificant } from '@verdigrid/core/rounding';
import { CALIBRATION_METHODS, type Calibration, calibrate, methodsFor } from '@verdigrid/methods/calibration/calibrate';
import { CannotFitError } from '@verdigrid/methods/calibration/fit';
import { MODEL_FORMAT, type Model, modelSchema } from '@verdigrid/methods/calibration/model';
import { drawCalibration } from '@verdigrid/methods/calibration/plot';
import * as z from 'zod';
import { type FieldData, readFieldData } from '../ground-data/field-data.ts';
import { TABLE_OPTIONS, tableArgument } from '../ground-data/options.ts';
import { type Context, defineOperation } from '../operation.ts';
import { flag } from '../options/describe.ts';
import { formulaList } from '../options/from-text.ts';
import { formulas, numberIn, wholeNumberIn } from '../options/values.ts';
import type { CalibrationResult, MethodScore } from '../results.ts';
import { saveFile } from '../save-file.ts';

const optionsSchema = z.strictObject({
  table: tableArgument,
  x: flag(formulas, 'a,b', 'the predictors', { fromText: formulaList }),
  y: flag(z.string(), 'column', 'what was measured'),
  method: flag(
    z.enum(['all', ...CALIBRATION_METHODS]).default('all'),
    'name',
    '"all" compares them, and keeps the best',
  ),
  group: flag(
    z.string().optional(),
    'column',
    'rows that share a value, such as a plot, are left out together to cross-validate',
  ),
  out: flag(z.string().optional(), 'file', 'write the model'),
  plot: flag(z.string().optional(), 'file', 'draw the fit and its errors as SVG (default: beside the model)'),
  degree: flag(wholeNumberIn(1, 6).default(2), 'n', 'of poly'),
  knots: flag(wholeNumberIn(2, 16).default(4), 'n', 'of spline'),
  span: flag(numberIn(0.01, 1).default(2 / 3), 'share', 'of the rows, for each line of lowess', {
    shownDefault: '2/3',
  }),
  alpha: flag(numberIn(0.0001, 0.5).default(0.05), 'level', 'the significance that stepwise asks of a predictor'),
  ...TABLE_OPTIONS,
});

type CalibrateOptions = z.output<typeof optionsSchema>;

/** Best first: by the cross-validated error, which a method cannot lower by bending to the noise. */
function tryMethods(
  path: string,
  { rows, predictors }: FieldData,
  options: CalibrateOptions,
  context: Context,
): Calibration[] {
  const refusals: string[] = [];
  const tried = (options.method === 'all' ? methodsFor(predictors.length) : [options.method]).flatMap((method) => {
    try {
      return calibrate(rows, method, options);
    } catch (error) {
      if (!(error instanceof CannotFitError)) throw error;
      refusals.push(`${method} cannot be fitted: ${error.message}.`);
      return [];
    }
  });
  if (tried.length === 0) throw new InvalidInputError(`${path}: ${refusals[0]}`);
  for (const refusal of refusals) context.notice(`Note: ${refusal}`);
  const heldOutError = ({ crossValidated }: Calibration): number => crossValidated?.rmse ?? Number.MAX_VALUE;
  return tried.sort((a, b) => heldOutError(a) - heldOutError(b));
}

function toModelFile(
  path: string,
  { measured, unit, predictors, rows }: FieldData,
  best: Calibration,
  group: string | undefined,
): Model {
  const { method, fit, fitted, crossValidated } = best;
  const byInput = (value: (index: number) => unknown): object =>
    Object.fromEntries(fit.kept.map((index) => [`x${index + 1}`, value(index)]));
  const model = {
    ...MODEL_FORMAT,
    method,
    table: basename(path),
    response: measured.formula,
    unit,
    inputs: byInput((index) => at(predictors, index).formula),
    stoodIn: unique(fit.kept.flatMap((index) => at(predictors, index).stoodIn)),
    basis: Object.assign({}, ...fit.kept.map((index) => at(predictors, index).basis)),
    formula: fit.formula,
    parameters: fit.parameters,
    domain: byInput((index) => extent(rows.map(({ x }) => at(x, index)))),
    observed: extent(rows.map(({ y }) => y)),
    fitted,
    crossValidated: crossValidated && { ...crossValidated, group },
  };
  return validate(modelSchema, model, 'The model');
}

function methodScore({ method, fitted, crossValidated }: Calibration): MethodScore {
  return { method, ...fitted, crossValidated };
}

/** For bare soil's moisture, swir22 has done far better than nwi, so it is tried unasked on the same table. */
async function offerSwir22(
  options: CalibrateOptions,
  { measured, predictors }: FieldData,
  best: Calibration,
): Promise<string | undefined> {
  const isAmong = (pattern: RegExp): boolean => predictors.some(({ formula }) => pattern.test(formula));
  const isOfMoisture =
    isAmong(/\b(nwi|mndwi|soil_moisture)\b/) || /moist|волог|влажн|^(sm|vwc|swc)$/.test(measured.formula);
  if (!isOfMoisture || isAmong(/\bswir22\b/)) return undefined;
  const advice = "For bare soil's moisture, try --x swir22.";
  try {
    const data = await readFieldData(options.table, [options.y, '--y'], [['swir22', '--x']], options);
    const [error, own] = [calibrate(data.rows, 'linear', options), best].map(
      ({ crossValidated }) => crossValidated?.rmse,
    );
    if (error === undefined || own === undefined) return advice;
    const [better, worse] = [error, own].map((rmse) => toSignificant(rmse, 2));
    return error < own
      ? `${advice} On this table, a line of it has a cross-validated RMSE of ${better}, against ${worse}.`
      : undefined;
  } catch (error) {
    if (!(error instanceof InvalidInputError || error instanceof CannotFitError)) throw error;
    return `${advice} On laboratory soils it had half the error of nwi. Add it as a column, or to the catalog as a formula.`;
  }
}

async function calibrateTable(options: CalibrateOptions, context: Context): Promise<CalibrationResult> {
  const { table: path, out, group, plot = out?.replace(/(\.json)?$/i, '.svg') } = options;
  const predictors = options.x.map((expression) => [expression, '--x'] as const);
  const data = await readFieldData(path, [options.y, '--y'], predictors, options, context.notice);
  const tried = tryMethods(path, data, options, context);
  const best = at(tried, 0);
  const [names, response] = [data.predictors.map(({ formula }) => formula), data.measured.formula];

  if (out) await saveFile(out, `${JSON.stringify(toModelFile(path, data, best, group), null, 2)}\n`, path);
  if (plot) {
    await saveFile(plot, drawCalibration(data.rows, best, names, response), path);
    context.notice(`The fit and its errors are drawn in ${plot}.`);
  }
  if (out)
    context.notice(
      `To use the model, put it in a config under the product that it is for, such as lai or vqf: ${JSON.stringify({ models: { PRODUCT: out } })}`,
    );
  const offer = await offerSwir22(options, data, best);
  if (offer) context.notice(offer);
  const { kept, coefficients, parameters, equation } = best.fit;
  return {
    ...methodScore(best),
    equation: `${response} = ${equation(names)}`,
    predictors: kept.map((index) => at(names, index)),
    coefficients,
    knots: parameters.curve as Knots | undefined,
    compared: tried.length > 1 ? tried.map(methodScore) : undefined,
    dropped: data.dropped,
  };
}

export default defineOperation({
  name: 'calibrate',
  summary: 'fit a model to field measurements, for a config to drive a product with',
  details: `A predictor is a column, a formula of columns, or a product: computed from band columns, or sampled from --catalog.

Examples:
  verdigrid calibrate plots.xlsx --x ndvi --y lai --group site --out lai.json
  verdigrid calibrate plots.csv --x evi --y lai --method poly --catalog catalog --out lai.json
  verdigrid calibrate plots.csv --x "nir / red,swir16,green" --y biomass --method stepwise`,
  options: optionsSchema,
  perform: (options, context): Promise<CalibrationResult> => asUsage(() => calibrateTable(options, context)),
});
