import type { Accuracy } from '@verdigrid/methods/calibration/accuracy';

export const ACCURACY_HEADINGS = ['N', 'R²', 'RMSE', 'BIAS', 'MAE'];

/** The errors share the decimals that give the RMSE three figures. */
export function accuracyCells({ n, r2, rmse, bias, mae }: Accuracy): string[] {
  const decimals = Math.min(10, Math.max(0, 2 - Math.floor(Math.log10(rmse || 1))));
  const fixed = (value: number): string => value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
  return [String(n), r2?.toFixed(3) ?? '-', ...[rmse, bias, mae].map(fixed)];
}
