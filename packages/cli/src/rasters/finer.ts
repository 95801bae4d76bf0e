import { UsageError } from '#core/errors.ts';
import { geographicBounds } from '#core/geo/antimeridian.ts';
import { boxesOverlap } from '#core/geo/grid.ts';
import type { Period } from '#core/series/periods.ts';
import { requireScenes } from '#stac/analysis/cells.ts';
import { type EnhanceRequest, makeEnhanced } from '#stac/analysis/enhance.ts';
import { idOfPair, makeSharpened, pairsOf } from '#stac/analysis/sharpen.ts';
import { attempt, itemIdOf } from '#stac/analysis/workbench.ts';
import { intervalOf, matcherOf } from '#stac/index/filter.ts';
import { type AnalysisOptions, rangeOf, reportOn } from '../analysis/on-catalog.ts';

export interface SharpenOptions extends AnalysisOptions, Partial<Period> {
  days: number;
}

export interface EnhanceOptions extends AnalysisOptions, Period, EnhanceRequest {}

export async function sharpen(catalog: string, options: SharpenOptions): Promise<void> {
  const range = rangeOf(options);
  await reportOn(catalog, options, async function* (bench) {
    const fine = bench.entries
      .filter(matcherOf({ product: 'ndvi', onlyScenes: true, datetime: range && intervalOf(range) }))
      .filter(({ products, validShare }) => validShare > 0 && !products.includes('lst'));
    let found = 0;
    for (const entry of fine.reverse()) {
      for (const pair of await pairsOf(bench, entry, options.days)) {
        found++;
        yield await attempt(idOfPair(pair), () => makeSharpened(bench, pair));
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
  const period = rangeOf(options) ?? { from, to };
  await reportOn(catalog, options, async function* (bench) {
    requireScenes(bench.entries, product, collections);
    const { area } = bench.settings;
    const cells = bench.cells(options).filter(({ bbox }) => !area || boxesOverlap(bbox, geographicBounds(area)));
    if (cells.length === 0)
      throw new UsageError(`No scene with ${product} lies in that area. Check that longitude comes first.`);
    for (const cell of cells)
      yield await attempt(itemIdOf(cell.id, period), () => makeEnhanced(bench, options, cell, period));
  });
}
