import type { Accuracy } from '@verdigrid/methods/calibration/scores';
import type { CalibrationResult, ValidationResult } from '@verdigrid/operations/results';
import { log, print, table } from '../terminal.ts';

const ACCURACY_HEADINGS = ['N', 'R²', 'RMSE', 'BIAS', 'MAE'];

/** The errors share the decimals that give the RMSE three figures. */
function accuracyCells({ n, r2, rmse, bias, mae }: Accuracy): string[] {
  const decimals = Math.min(10, Math.max(0, 2 - Math.floor(Math.log10(rmse || 1))));
  const fixed = (value: number): string => value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
  return [String(n), r2?.toFixed(3) ?? '-', ...[rmse, bias, mae].map(fixed)];
}

export function showCalibration(result: CalibrationResult, group: string | undefined): void {
  const { equation, crossValidated, compared = [result] } = result;
  const rows = compared.flatMap((score) => [
    [score.method, 'fitted', ...accuracyCells(score)],
    ...(score.crossValidated ? [['', 'cross-validated', ...accuracyCells(score.crossValidated)]] : []),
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

export function showValidation({ groups = [], ...all }: ValidationResult): void {
  const rows = [...groups, { group: 'all', ...all }].map((judged) => [
    judged.group,
    ...accuracyCells(judged),
    judged.r?.toFixed(3) ?? '-',
  ]);
  print(table([['', ...ACCURACY_HEADINGS, 'r'], ...rows]));
}
