// The analyses that take a whole range of dates: phenology, trend and season totals.
import { at } from '@verdigrid/core/arrays';
import { DAY_MS, dayAfter, dayAt, daysFrom, localTime, YEAR_DAYS } from '@verdigrid/core/days';
import { InvalidInputError } from '@verdigrid/core/errors';
import { geographicCentre } from '@verdigrid/core/geo/antimeridian';
import { gridBounds, gridOver, pixelMetres } from '@verdigrid/core/geo/grid';
import { describeChange } from '@verdigrid/core/products/basis';
import type { ProductDefinition } from '@verdigrid/core/products/definition';
import { findProduct } from '@verdigrid/core/products/find';
import type { Frame } from '@verdigrid/core/sensors/scene';
import { ANALYSES } from '@verdigrid/methods/series/analyses';
import type { SeasonalAnalysis } from '@verdigrid/methods/series/analysis';
import { totalWeights } from '@verdigrid/methods/series/daily-weights';
import { type Period, startYear } from '@verdigrid/methods/series/periods';
import { cloudShift, usualBreadth } from '@verdigrid/methods/series/source-traits';
import { basisOfAsset, mixtureWarnings, recordedDefinitions } from '@verdigrid/stac/catalog/provenance';
import { type PublishedProduct, passDated } from '@verdigrid/stac/catalog/published-product';
import { makeComposite, periodsOver } from '../composites/composite.ts';
import { type DataCube, type DerivedItem, derivedItemId, ifPossible, TooLittleDataError } from '../cube/data-cube.ts';
import type { GridTile } from '../cube/grid-tiles.ts';
import {
  canSumFpar,
  type SeriesRequest,
  seasonalProductId,
  seriesCollection,
  summedProduct,
  USUAL_PRODUCT,
} from '../requests.ts';

const CLEAR_DAYS_ONLY = 'taken from the weather of clear days, which overstates it';

/** With a `period`, its composites stand for the scenes. */
export type SeasonRequest = SeriesRequest & { product: string };

export function withProduct(cube: DataCube, request: SeriesRequest): SeasonRequest {
  const hasFpar = (): boolean => cube.entries.some(({ kind, products }) => !kind && products.includes('fpar'));
  const usual = canSumFpar(request, cube.settings) && hasFpar() ? 'fpar' : summedProduct(request);
  return { ...request, product: request.product ?? usual ?? USUAL_PRODUCT };
}

/** In days. A season's ends lean on the nearest dates outside it. */
export function seasonMargin({ settings }: DataCube, { analysis }: SeriesRequest): number {
  return Number(at(settings.analyses[analysis], 0).parameters?.longest_gap ?? 0);
}

async function gatherObservations(
  cube: DataCube,
  request: SeasonRequest,
  gridTile: GridTile,
  range: Period,
): Promise<{ passes: PublishedProduct[][]; frame: Frame; warnings: string[] }> {
  if (!request.period) return cube.passesOver(request, gridTile, range);
  const layers: PublishedProduct[] = [];
  const today = dayAt(new Date().toISOString(), gridTile.bbox);
  // A running period's composite would stand in the middle of days that are still to come.
  for (const period of periodsOver(cube, request, gridTile, range).filter(({ to }) => to < today))
    layers.push(...(await ifPossible(makeComposite(cube, request, gridTile, period), request.product)));
  const scenes = await cube.layers(cube.scenesOver(request, gridTile.bbox, range), request.product);
  return { passes: layers.map((layer) => [layer]), frame: cube.frameOver(layers), warnings: mixtureWarnings(scenes) };
}

function coarsened(frame: Frame, resolution: number | undefined): Frame {
  const { grid } = frame;
  const factor = (resolution ?? 0) / pixelMetres(frame);
  if (factor <= 1) return frame;
  return {
    ...frame,
    grid: gridOver(
      { ...grid, pixelWidth: grid.pixelWidth * factor, pixelHeight: grid.pixelHeight * factor },
      gridBounds(grid),
    ),
  };
}

/** A product of the analysis, in the unit and under the name of what it is made from. */
function adapted(
  product: ProductDefinition,
  { levels = [], rates = [] }: SeasonalAnalysis,
  source: PublishedProduct['definition'],
): ProductDefinition {
  const { id, title } = product;
  const breadth = source.display[1] - source.display[0];
  return {
    ...product,
    ...(levels.includes(id) && { unit: source.unit }),
    ...(rates.includes(id) && { unit: `${source.unit ?? '1'}/year`, display: [-breadth / 20, breadth / 20] }),
    id: seasonalProductId(id, source.id),
    title: `${title}, of ${source.id}`,
    caveat: source.caveat,
  };
}

/** A total takes its weather and its parameters from the config, but its fpar from the catalog. */
async function staleFparWarnings(
  cube: DataCube,
  request: SeasonRequest,
  gridTile: GridTile,
  period: Period,
): Promise<string[]> {
  const fpar = findProduct(cube.settings.definitions, 'fpar', 'series');
  const layers = await cube.layers(cube.scenesOver(request, gridTile.bbox, period), 'fpar');
  const [change] = layers.flatMap(
    ({ item }) => describeChange(basisOfAsset(item, 'fpar').fpar ?? { parameters: {} }, fpar) ?? [],
  );
  return change ? [`The total is of the catalog's fpar ${change}. To change that, run the scenes again.`] : [];
}

export async function makeSeason(
  cube: DataCube,
  request: SeasonRequest,
  gridTile: GridTile,
  period: Period,
): Promise<DerivedItem> {
  const { analysis, product, resolution } = request;
  const definitions = cube.settings.analyses[analysis];
  const { least_observations: least = 1, least_years: years = 0 } = at(definitions, 0).parameters ?? {};
  const total = summedProduct(request);
  const margin = seasonMargin(cube, request);
  const { passes, frame, warnings } = await gatherObservations(cube, request, gridTile, {
    from: dayAfter(period.from, -margin),
    to: dayAfter(period.to, margin),
  });

  const dayZero = Date.parse(total ? period.from : `${startYear(period) - 1}-12-31`);
  const dated = passes
    .map((pass) => ({ pass, day: (localTime(passDated(pass)) - dayZero) / DAY_MS }))
    .sort((a, b) => a.day - b.day);
  const days = dated.map(({ day }) => day);
  const ends = [period.from, period.to].map((day) => (Date.parse(day) - dayZero) / DAY_MS);
  const span = (at(days, days.length - 1) - at(days, 0)) / YEAR_DAYS;
  if (days.length < Number(least))
    throw new TooLittleDataError(`it needs ${least} clear dates, and has ${days.length}`);
  if (span < Number(years))
    throw new TooLittleDataError(`it needs dates over ${years} years, and they span ${span.toFixed(1)}`);

  const latest = at(at(passes, passes.length - 1), 0);
  const source = latest.definition;
  const traits = { breadth: usualBreadth(source), cloud_shift: cloudShift(recordedDefinitions(latest), product) };
  const dates = daysFrom(period.from, period.to);
  const weather =
    total && product !== total
      ? await cube.settings.weather?.near(cube.catalog, geographicCentre(gridTile.bbox), period)
      : undefined;
  const weights = total ? totalWeights({ ...cube.settings, weather }, total, source, dates) : [];
  if (total && product !== total && passes.flat().some(({ item }) => item.assets.gpp?.['verdigrid:by_class']))
    throw new InvalidInputError(
      `The scenes' gpp differs by class, which a total from fpar would ignore. Add: --product ${total}`,
    );
  const caveat = product === total ? { text: CLEAR_DAYS_ONLY } : source.caveat;
  return cube.make({
    id: derivedItemId(gridTile.id, period),
    collection: seriesCollection(request),
    kind: 'series',
    gridTile: gridTile.id,
    period,
    frame: coarsened(frame, resolution),
    products: definitions.map((definition) =>
      total ? { ...definition, caveat } : adapted(definition, ANALYSES[analysis] as SeasonalAnalysis, source),
    ),
    stacks: { values: dated.map(({ pass }) => pass) },
    constants: { days, ends, ...traits, ...(total && { length: dates.length, weights }) },
    warnings:
      total && product !== total
        ? [...warnings, ...(await staleFparWarnings(cube, request, gridTile, period))]
        : warnings,
  });
}
