import type { ProductDefinition } from '@verdigrid/core/products/definition';
import { toSignificant } from '@verdigrid/core/rounding';
import type { Distribution } from './distribution.ts';
import type { Zone } from './zones.ts';

/** Without a valid pixel, all but the first three are null. Products add their own: totals, drought_share, condition. */
export type Figures = Record<'count' | 'valid_share' | 'valid_ha', number> &
  Record<'mean' | 'median' | 'min' | 'max' | 'std' | 'cv', number | null> &
  Record<string, number | string | null>;

const GRADES = ['poor', 'fair', 'good'];

/** To the seven digits that the pixels have. */
const rounded = (value: number | undefined): number | null =>
  value !== undefined && Number.isFinite(value) ? toSignificant(value, 7) : null;

export const areaShare = (zone: Zone, hectares: number): number =>
  Math.min(1, Number((hectares / zone.hectares).toFixed(4)));

/** By the mean, and a grade lower for an uneven field. */
function gradeCondition(
  { mean, deviation }: Distribution,
  { fair = 0, good = 0, uneven = 0 }: NonNullable<ProductDefinition['parameters']>,
): string | null {
  const grade = Number(mean >= Number(fair)) + Number(mean >= Number(good)) - Number(deviation / mean > Number(uneven));
  return GRADES[Math.max(0, grade)] ?? null;
}

export function zoneFigures(
  zone: Zone,
  found: Distribution | undefined,
  { zonal = {}, parameters = {} }: ProductDefinition,
): Figures {
  const { totals = {}, drought, isGraded } = zonal;
  const amounts = Object.entries(totals).map(([name, factor]) => [
    name,
    rounded(found && found.mean * found.hectares * factor),
  ]);
  return {
    count: rounded(found?.count) ?? 0,
    valid_share: areaShare(zone, found?.hectares ?? 0),
    valid_ha: rounded(found?.hectares) ?? 0,
    mean: rounded(found?.mean),
    median: rounded(found?.median()),
    min: rounded(found?.min),
    max: rounded(found?.max),
    std: rounded(found?.deviation),
    cv: rounded(found && found.deviation / Math.abs(found.mean)),
    ...Object.fromEntries(amounts),
    ...(drought && { drought_share: found ? Number((found.hectaresPast(drought) / found.hectares).toFixed(4)) : null }),
    ...(isGraded && { condition: found ? gradeCondition(found, parameters) : null }),
  };
}
