import { basename } from 'node:path';
import { at, extent, unique } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { validate } from '@verdigrid/core/input/validate';
import { type Calibration, calibrate, type Method, methodsFor } from '@verdigrid/methods/calibration/calibrate';
import { CannotFitError, type FitOptions } from '@verdigrid/methods/calibration/fit';
import { MODEL_FORMAT, type Model, modelSchema } from '@verdigrid/methods/calibration/model';
import { drawCalibration } from '@verdigrid/methods/calibration/plot';
import { saveFile } from '../save-file.ts';
import { log, print, printJson, table } from '../terminal.ts';
import { ACCURACY_HEADINGS, accuracyCells } from './accuracy-table.ts';
import { type FieldData, type FieldOptions, readFieldData } from './field-data.ts';

export interface CalibrateOptions extends FieldOptions, FitOptions {
  x: string[];
  y: string;
  method: Method | 'all';
  out?: string;
  plot?: string;
  json?: boolean;
}

/** Best first: by the cross-validated error, which a method cannot lower by bending to the noise. */
function tryMethods(path: string, { rows, predictors }: FieldData, options: CalibrateOptions): Calibration[] {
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
  for (const refusal of refusals) log(`Note: ${refusal}`);
  const heldOutError = ({ crossValidated }: Calibration): number => crossValidated?.rmse ?? Number.MAX_VALUE;
  return tried.sort((a, b) => heldOutError(a) - heldOutError(b));
}

function toModelFile(
  path: string,
  { measured, predictors, rows }: FieldData,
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

function show(tried: Calibration[], equation: string, group: string | undefined): void {
  const { crossValidated } = at(tried, 0);
  const rows = tried.flatMap(({ method, fitted, crossValidated: heldOut }) => [
    [method, 'fitted', ...accuracyCells(fitted)],
    ...(heldOut ? [['', 'cross-validated', ...accuracyCells(heldOut)]] : []),
  ]);
  print(`${equation}\n\n${table([['METHOD', '', ...ACCURACY_HEADINGS], ...rows])}\n`);
  if (!crossValidated)
    log('Warning: there are too few rows or groups to cross-validate, so the true error is not known.');
  else if (group) log(`Cross-validated in ${crossValidated.folds} folds, each ${group} within one.`);
  else
    log(
      `Cross-validated in ${crossValidated.folds} folds of rows. If rows share a plot, that flatters the model: add --group.`,
    );
  if ((crossValidated?.r2 ?? 1) <= 0)
    log('Warning: on rows that it has not seen, the model does no better than their mean.');
}

export async function calibrateTable(path: string, options: CalibrateOptions): Promise<void> {
  const { out, group, plot = out?.replace(/(\.json)?$/i, '.svg') } = options;
  const data = await readFieldData(
    path,
    [options.y, '--y'],
    options.x.map((expression) => [expression, '--x']),
    options,
  );
  const tried = tryMethods(path, data, options);
  const best = at(tried, 0);
  const { method, fit, fitted, crossValidated } = best;
  const [names, response] = [data.predictors.map(({ formula }) => formula), data.measured.formula];
  const equation = `${response} = ${fit.equation(names)}`;

  if (out) await saveFile(out, `${JSON.stringify(toModelFile(path, data, best, group), null, 2)}\n`, path);
  if (plot) await saveFile(plot, drawCalibration(data.rows, best, names, response), path);
  if (options.json) {
    printJson({
      method,
      ...fitted,
      crossValidated,
      equation,
      predictors: fit.kept.map((index) => names[index]),
      coefficients: fit.coefficients,
      knots: fit.parameters.curve,
      compared:
        tried.length > 1
          ? tried.map((other) => ({ method: other.method, ...other.fitted, crossValidated: other.crossValidated }))
          : undefined,
      dropped: data.dropped,
    });
  } else show(tried, equation, group);
  if (plot) log(`The fit and its errors are drawn in ${plot}.`);
  if (out)
    log(
      `To use the model, put it in a config under the product that it is for, such as lai or vqf: ${JSON.stringify({ models: { PRODUCT: out } })}`,
    );
}
