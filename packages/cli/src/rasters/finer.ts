import { UsageError } from '@verdigrid/core/errors';
import { geographicBounds } from '@verdigrid/core/geo/antimeridian';
import { boxesOverlap } from '@verdigrid/core/geo/grid';
import type { Period } from '@verdigrid/methods/series/periods';
import { attempt, derivedItemId } from '@verdigrid/operations/cube/data-cube';
import { requireScenes } from '@verdigrid/operations/cube/grid-tiles';
import { type EnhanceRequest, makeEnhanced } from '@verdigrid/operations/thermal/enhance';
import { findPairs, idOfPair, makeSharpened } from '@verdigrid/operations/thermal/sharpen';
import { matchesFilter, wholeDays } from '@verdigrid/stac/index/filter';
import { type AnalysisOptions, dateRange, reportOn } from '../analysis/on-catalog.ts';

export interface SharpenOptions extends AnalysisOptions, Partial<Period> {
  days: number;
}

export interface EnhanceOptions extends AnalysisOptions, Period, EnhanceRequest {}

export async function sharpen(catalog: string, options: SharpenOptions): Promise<void> {
  const range = dateRange(options);
  await reportOn(catalog, options, async function* (cube) {
    const fine = cube.entries
      .filter(matchesFilter({ product: 'ndvi', onlyScenes: true, datetime: range && wholeDays(range) }))
      .filter(({ products, validShare }) => validShare > 0 && !products.includes('lst'));
    let found = 0;
    for (const entry of fine.reverse()) {
      for (const pair of await findPairs(cube, entry, options.days)) {
        found++;
        yield await attempt(idOfPair(pair), () => makeSharpened(cube, pair));
      }
    }
    if (found === 0)
      throw new UsageError(
        `The catalog has no scene with lst within ${options.days} days of a finer one with ndvi. Run both, or raise --days.`,
      );
  });
}

export async function enhance(catalog: string, options: EnhanceOptions): Promise<void> {
  const { product, collections, from, to } = options;
  const period = dateRange(options) ?? { from, to };
  await reportOn(catalog, options, async function* (cube) {
    requireScenes(cube.entries, product, collections);
    const { area } = cube.settings;
    const cells = cube.cells(options).filter(({ bbox }) => !area || boxesOverlap(bbox, geographicBounds(area)));
    if (cells.length === 0)
      throw new UsageError(`No scene with ${product} lies in that area. Check that longitude comes first.`);
    for (const cell of cells)
      yield await attempt(derivedItemId(cell.id, period), () => makeEnhanced(cube, options, cell, period));
  });
}
