// One file for a whole territory, from the composites of its cells.
import { at } from '#core/arrays.ts';
import { InvalidInputError } from '#core/errors.ts';
import { openProjection } from '#core/geo/crs.ts';
import { polygonsSchema } from '#core/geo/geojson.ts';
import { gridOver, METRES_PER_DEGREE } from '#core/geo/grid.ts';
import { boundsOfPoints, densify } from '#core/geo/polygons.ts';
import { enforceLimit, LIMITS } from '#core/limits.ts';
import type { Period } from '#core/series/periods.ts';
import { geoKeysOfEpsg } from '#core/tiff/geokeys.ts';
import type { Layer } from '../catalog/layers.ts';
import { itemIdOf, type Made, type Workbench } from './workbench.ts';

const WGS84 = 4326;
const STEP_DEGREES = 0.05;

export interface OverviewRequest {
  /** In metres. For a system in degrees, those of latitude. */
  resolution: number;
  /** By default, that of most cells. */
  epsg?: number | undefined;
}

export async function makeOverview(
  bench: Workbench,
  { resolution, epsg: asked }: OverviewRequest,
  cells: Layer[],
  period: Period,
): Promise<Made> {
  const votes = ({ epsg }: Layer): number => cells.filter((cell) => cell.epsg === epsg).length;
  const {
    definition,
    item,
    epsg: commonest,
  } = at(
    cells.toSorted((a, b) => votes(b) - votes(a)),
    0,
  );
  const epsg = asked ?? commonest ?? WGS84;
  const projection = await openProjection(geoKeysOfEpsg(epsg), `EPSG:${epsg}`);
  const rings = cells.flatMap((cell) => polygonsSchema.parse(cell.item.geometry).flat());
  const bounds = boundsOfPoints(rings.flatMap((ring) => densify(ring, STEP_DEGREES).map(projection.toMap)));
  if (!bounds.every(Number.isFinite))
    throw new InvalidInputError(`EPSG:${epsg} does not reach the whole area. Choose another system.`);

  const size = projection.isGeographic ? resolution / METRES_PER_DEGREE : resolution;
  const grid = gridOver({ width: 0, height: 0, originX: 0, originY: 0, pixelWidth: size, pixelHeight: -size }, bounds);
  enforceLimit(
    "Pixels along the overview's side",
    Math.max(grid.width, grid.height),
    LIMITS.rasterSide,
    'Choose a coarser resolution.',
  );
  return bench.make({
    id: itemIdOf(`${resolution}m_EPSG-${epsg}`, period),
    collection: item.collection.replace('composite', 'overview'),
    kind: 'overview',
    period,
    frame: { grid, epsg, href: '' },
    products: [{ ...definition, formula: 'first(cell_values)' }],
    stacks: { cell_values: cells.map((cell) => [cell]) },
  });
}
