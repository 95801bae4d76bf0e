import { at, intern, unique } from '../arrays.ts';
import { InvalidInputError } from '../errors.ts';
import { bandsNeededBy, bandsUsedBy, type NodeId } from '../formula/graph.ts';
import { openProjection, type Projection } from '../geo/crs.ts';
import { gridOutline, intersection, overlaps, projectArea } from '../geo/footprint.ts';
import { coarsenGrid, type Grid, gridBounds, isEmpty, isSameGrid, pixelArea, pixelsWithin } from '../geo/grid.ts';
import { mapPoints, type Polygon } from '../geo/polygons.ts';
import { chooseEncoding } from '../products/encoding.ts';
import { ProductResolver } from '../products/resolve.ts';
import type { Decisions, OpenBand } from '../readings/reading.ts';
import { LANDCOVER } from '../sensors/band-names.ts';
import type { Scene } from '../sensors/scene.ts';
import type { Settings } from '../settings.ts';
import type { Reader } from '../storage/storage.ts';
import { type GeoKeys, geoKeysOfEpsg } from '../tiff/geokeys.ts';
import { openRaster } from '../tiff/raster.ts';
import { chooseCalibration } from './calibration.ts';
import { checkReadings } from './check-readings.ts';
import { atOverview, coarseFactor } from './coarse.ts';
import { cropToArea } from './crop.ts';
import { bandOpener, describeInputs, finestGrid, openBands } from './inputs.ts';
import { placeLayers } from './placement.ts';
import type { Computation, Plan } from './plan.ts';
import type { Recipe } from './recipes.ts';
import type { ScanContext } from './scan-tiles.ts';
import { measureStatistics } from './scene-statistics.ts';
import { WINDOW_SIZE } from './windows.ts';

/** With more layers than this, the blocks under a larger window would crowd the memory. */
const DEEP_STACK = 16;
const NO_CLASSES = 'The class map does not reach this scene, so no pixel of it has a class.';

export interface PlanRequest {
  scene: Scene;
  settings: Settings;
  recipes: Recipe[];
  /** A multiple of the window size. It changes how the work is split, never the result. */
  stripHeight?: number | undefined;
  /** How an earlier run decided to read the bands. */
  readings?: Decisions | undefined;
}

async function chooseCrs(
  reader: Reader,
  { frame }: Scene,
  bands: readonly OpenBand[],
): Promise<{ crs: GeoKeys; name: string }> {
  if (!frame) return (bands.find(({ band }) => band.kind !== 'layer') ?? at(bands, 0)).raster;
  return frame.epsg ? { crs: geoKeysOfEpsg(frame.epsg), name: `EPSG:${frame.epsg}` } : openRaster(reader, frame.href);
}

/** Where longitude and latitude are more alike, as in Egypt, an area's mirror image lies in the tiles around it. */
const LEAST_SWAP_DEGREES = 5;

/** An area that misses a scene, but would meet it with its axes exchanged, was most likely written latitude first. */
function checkNotSwapped(scene: Scene, area: Polygon[], outline: Polygon[]): void {
  if (area.flat(2).some(([x, y]) => Math.abs(x - y) < LEAST_SWAP_DEGREES)) return;
  const swapped = mapPoints(area, ([x, y]) => [y, x]);
  if (!overlaps(outline, swapped)) return;
  throw new InvalidInputError(
    `The area misses ${scene.id}, but would cover it with its coordinates swapped. Put longitude first, then latitude.`,
  );
}

/** The item's own footprint knows the swath's edge, and the grids know the crop. */
function resultFootprint(scene: Scene, grid: Grid, projection: Projection): Polygon[] {
  const outline = gridOutline(grid, projection);
  if (outline.length === 0)
    throw new InvalidInputError(`${scene.id}: its rasters lie off the globe. Check their georeferencing.`);
  const shared = intersection(outline, scene.footprint);
  return shared.length > 0 ? shared : outline;
}

/** Where there is no class, products fall back on their plain selves, which would pass unnoticed. */
function warnedOfClassMap(recipe: Recipe, { inputs, nodes, grids, outputs }: Computation, output: number): Recipe {
  const { value, grid } = at(outputs, output);
  const map = inputs.find(({ name }) => name === LANDCOVER && bandsUsedBy(nodes, [value]).includes(name));
  const isElsewhere =
    map && (map.mesh === undefined ? isEmpty(pixelsWithin(map.grid, gridBounds(at(grids, grid)))) : map.mesh === null);
  return isElsewhere ? { ...recipe, warnings: [...recipe.warnings, NO_CLASSES] } : recipe;
}

function warnedOfGuesses(
  recipe: Recipe,
  bands: readonly OpenBand[],
  { nodes, outputs }: Computation,
  output: number,
): Recipe {
  const used = bandsUsedBy(nodes, [at(outputs, output).value]);
  const guesses = bands.flatMap(({ name, decision }) =>
    decision?.isUncertain && used.includes(name) ? decision.reasons : [],
  );
  return { ...recipe, warnings: unique([...recipe.warnings, ...guesses]) };
}

/** Reads the headers, checks them against the pixels, measures any statistics, and lays the work out. Gives no plan for a scene outside the area. */
export async function planScene(context: ScanContext, request: PlanRequest): Promise<Plan | undefined> {
  const { sources: reader } = context;
  const { scene, settings, recipes, stripHeight = WINDOW_SIZE } = request;
  const resolver = new ProductResolver(scene, settings);
  const { nodes } = resolver.graph;
  const roots = recipes.map(({ definition }) => resolver.output(definition));
  const names = bandsNeededBy(
    nodes,
    roots.flatMap(({ value, keep }) => [value, keep]),
  );
  const open = bandOpener(reader);
  const bands = await openBands(
    open,
    [...scene.bands].filter(([name]) => names.includes(name)),
  );
  const { crs, name } = await chooseCrs(reader, scene, bands);
  const projection = await openProjection(crs, name);

  const wholeGrid = (value: NodeId): Grid => {
    const used = bandsNeededBy(nodes, [value]);
    const own = bands.filter((band) => used.includes(band.name));
    return scene.frame?.grid ?? finestGrid(own.length > 0 ? own : bands);
  };
  const frame = scene.frame?.grid ?? finestGrid(bands);
  const area = settings.area && projectArea(settings.area, frame, projection);
  const factor = coarseFactor(frame, area);
  const wholeGrids = roots.map(({ product, value }) =>
    product.definition.isCoarse ? coarsenGrid(wholeGrid(value), factor) : wholeGrid(value),
  );
  const outputGrids = wholeGrids.flatMap((grid) => (area ? (cropToArea(grid, area) ?? []) : grid));
  if (settings.area && outputGrids.length < roots.length) {
    checkNotSwapped(scene, settings.area, gridOutline(frame, projection));
    return undefined;
  }

  const grids: Grid[] = [];
  for (const grid of outputGrids.toSorted((a, b) => pixelArea(a) - pixelArea(b))) intern(grids, grid, isSameGrid);
  const outputs = roots.map(({ product, value, keep }, index) => {
    return {
      value,
      keep,
      encoding: chooseEncoding(product.definition),
      margin: (product.definition.majority ?? 1) >> 1,
      grid: intern(grids, at(outputGrids, index), isSameGrid),
    };
  });
  const checked = await checkReadings(context, open, scene, bands, request.readings);
  const read = checked.bands.map((open) =>
    open.band.isCoarse ? { ...open, raster: atOverview(open.raster, factor) } : open,
  );
  const { placements, meshes } = await placeLayers(read, { grid: frame, projection, crs });
  const { inputs, formats, images } = describeInputs(read, settings.resampling, placements, chooseCalibration);
  const isStack = bands.every(({ band }) => band.item);
  const windowTiles = placements.size > DEEP_STACK || bands.length > 2 * DEEP_STACK ? 1 : 2;
  const computation = {
    formats,
    inputs,
    meshes,
    windowTiles,
    isStack,
    nodes,
    clear: resolver.clear,
    grids,
    outputs,
  } as const;
  const plan = {
    computation,
    images,
    recipes: recipes.map((recipe, index) =>
      warnedOfGuesses(warnedOfClassMap(recipe, computation, index), read, computation, index),
    ),
    crs,
    area,
    footprint: resultFootprint(scene, at(grids, 0), projection),
    stripHeight,
    decisions: unique([...scene.decisions, ...recipes.flatMap(({ assumptions }) => assumptions)]),
    readings: checked.decisions,
  };
  return measureStatistics(context, plan, wholeGrid);
}
