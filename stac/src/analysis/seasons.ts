// The analyses that take a whole range of dates: phenology, trend and season totals.
import { at } from '#core/arrays.ts';
import { describeChange } from '#core/calibration/basis.ts';
import { findProduct } from '#core/config/definitions.ts';
import { DAY_MS, dayAfter, daysFrom, YEAR_DAYS } from '#core/days.ts';
import { InvalidInputError } from '#core/errors.ts';
import { boundsOf, gridOver, pixelMetres } from '#core/geo/grid.ts';
import type { ProductDefinition } from '#core/products/definition.ts';
import type { Frame } from '#core/sensors/scene.ts';
import { dailyWeights } from '#core/series/daily-weights.ts';
import type { AnalysisName, PeriodicAnalysis } from '#core/series/definitions.ts';
import { type Period, yearOf } from '#core/series/periods.ts';
import type { Layer } from '../catalog/layers.ts';
import { basisOfAsset, mixtureWarnings } from '../catalog/methods.ts';
import type { Cell } from './cells.ts';
import { type CompositeRequest, collectionName, makeComposite, periodsOver } from './composite.ts';
import { ifPossible, itemIdOf, type Made, TooLittleDataError, type Workbench } from './workbench.ts';

const USUAL_PRODUCT = 'ndvi';
const CLEAR_DAYS_ONLY = 'taken from the weather of clear days, which overstates it';

/** With a `period`, its composites stand for the scenes. */
export interface SeasonRequest extends CompositeRequest {
  analysis: Exclude<AnalysisName, PeriodicAnalysis>;
  /** In metres, to read overviews instead. */
  resolution?: number | undefined;
}

export const totalOf = (analysis: string): string | undefined => /^(\w+)-total$/.exec(analysis)?.[1];

/** A total is best made from fpar, with each day's own weather. But that knows nothing of classes. */
export function productFor(bench: Workbench, analysis: SeasonRequest['analysis']): string {
  const total = totalOf(analysis);
  const hasFpar = bench.entries.some(({ kind, products }) => !kind && products.includes('fpar'));
  const isByClass = bench.settings.definitions.some(({ id, byClass }) => byClass && (id === 'gpp' || id === total));
  return total ? (bench.settings.weather && hasFpar && !isByClass ? 'fpar' : total) : USUAL_PRODUCT;
}

async function observationsOf(
  bench: Workbench,
  request: SeasonRequest,
  cell: Cell,
  range: Period,
): Promise<{ passes: Layer[][]; frame: Frame; warnings: string[] }> {
  if (!request.period) return bench.passesOver(request, cell, range);
  const layers: Layer[] = [];
  for (const period of periodsOver(bench, request, cell, range))
    layers.push(...(await ifPossible(makeComposite(bench, request, cell, period), request.product)));
  const scenes = await bench.layers(bench.scenesOver(request, cell.bbox, range), request.product);
  return { passes: layers.map((layer) => [layer]), frame: bench.frameOver(layers), warnings: mixtureWarnings(scenes) };
}

/** A period's observation stands in its middle. */
function timeOf({ item: { properties } }: Layer): number {
  return (
    (Date.parse(properties.start_datetime ?? properties.datetime) +
      Date.parse(properties.end_datetime ?? properties.datetime)) /
    2
  );
}

function coarsened(frame: Frame, resolution: number | undefined): Frame {
  const { grid } = frame;
  const factor = (resolution ?? 0) / pixelMetres(frame);
  if (factor <= 1) return frame;
  return {
    ...frame,
    grid: gridOver(
      { ...grid, pixelWidth: grid.pixelWidth * factor, pixelHeight: grid.pixelHeight * factor },
      boundsOf(grid),
    ),
  };
}

/** Results that are in the product's own unit take it on, and those of any product but the usual one take its name. */
function adapted(product: ProductDefinition, source: Layer['definition'], breadth: number): ProductDefinition {
  const { id, title } = product;
  const isLevel = ['trend-mean', 'season-peak-value', 'season-amplitude'].includes(id);
  return {
    ...product,
    ...(isLevel && { unit: source.unit }),
    ...(id === 'trend' && { unit: `${source.unit ?? '1'}/year`, display: [-breadth / 20, breadth / 20] }),
    id: source.id === USUAL_PRODUCT ? id : `${source.id}-${id}`,
    title: `${title}, of ${source.id}`,
    caveat: source.caveat,
  };
}

/** A total takes its weather and its parameters from the config, but its fpar from the catalog. */
async function staleFparWarnings(
  bench: Workbench,
  request: SeasonRequest,
  cell: Cell,
  period: Period,
): Promise<string[]> {
  const fpar = findProduct(bench.settings.definitions, 'fpar', 'series');
  const layers = await bench.layers(bench.scenesOver(request, cell.bbox, period), 'fpar');
  const [change] = layers.flatMap(
    ({ item }) => describeChange(basisOfAsset(item, 'fpar').fpar ?? { parameters: {} }, fpar) ?? [],
  );
  return change ? [`The total is of the catalog's fpar ${change}. To change that, run the scenes again.`] : [];
}

export async function makeSeason(bench: Workbench, request: SeasonRequest, cell: Cell, period: Period): Promise<Made> {
  const { analysis, product, resolution } = request;
  const definitions = bench.settings.analyses[analysis];
  const {
    least_observations: least = 1,
    least_years: years = 0,
    longest_gap: gap = 0,
  } = at(definitions, 0).parameters ?? {};
  const total = totalOf(analysis);
  // A season's ends lean on the nearest dates outside it.
  const margin = Number(gap);
  const { passes, frame, warnings } = await observationsOf(bench, request, cell, {
    from: dayAfter(period.from, -margin),
    to: dayAfter(period.to, margin),
  });

  const dayZero = Date.parse(total ? period.from : `${yearOf(period) - 1}-12-31`);
  const dated = passes
    .map((pass) => ({ pass, day: (timeOf(at(pass, 0)) - dayZero) / DAY_MS }))
    .sort((a, b) => a.day - b.day);
  const days = dated.map(({ day }) => day);
  const ends = [period.from, period.to].map((day) => (Date.parse(day) - dayZero) / DAY_MS);
  const span = (at(days, days.length - 1) - at(days, 0)) / YEAR_DAYS;
  if (days.length < Number(least))
    throw new TooLittleDataError(`it needs ${least} clear dates, and has ${days.length}`);
  if (span < Number(years))
    throw new TooLittleDataError(`it needs dates over ${years} years, and they span ${span.toFixed(1)}`);

  const source = at(at(passes, passes.length - 1), 0).definition;
  const breadth = source.display[1] - source.display[0];
  const dates = daysFrom(period.from, period.to);
  const weights = total && product !== total ? dailyWeights(bench.settings, total, dates) : dates.map(() => 1);
  if (total && product !== total && passes.flat().some(({ item }) => item.assets.gpp?.['verdigrid:by_class']))
    throw new InvalidInputError(
      `The scenes' gpp differs by class, which a total from fpar would ignore. Add: --product ${total}`,
    );
  const caveat = product === total ? { text: CLEAR_DAYS_ONLY } : source.caveat;
  return bench.make({
    id: itemIdOf(cell.id, period),
    collection: collectionName(
      'series',
      request.period && `of-${request.period}`,
      request.method,
      resolution ? `${resolution}m` : undefined,
      request.collections,
    ),
    kind: 'series',
    cell: cell.id,
    period,
    frame: coarsened(frame, resolution),
    products: definitions.map((definition) =>
      total ? { ...definition, caveat } : adapted(definition, source, breadth),
    ),
    stacks: { values: dated.map(({ pass }) => pass) },
    constants: { days, ends, breadth, ...(total && { length: dates.length, weights }) },
    warnings:
      total && product !== total ? [...warnings, ...(await staleFparWarnings(bench, request, cell, period))] : warnings,
  });
}
