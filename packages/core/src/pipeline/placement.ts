// Where each layer lies under the result: which of its overviews to read, and how to warp it.

import { openProjection } from '../geo/crs.ts';
import { type Grid, gridBounds, mapToPixel } from '../geo/grid.ts';
import type { Band } from '../sensors/scene.ts';
import { crsIdentity, type GeoKeys } from '../tiff/geokeys.ts';
import { type Raster, rasterBand } from '../tiff/raster.ts';
import { meshBetween, type Placed } from '../warp/between-grids.ts';
import { interpolateMesh, type Mesh, type ToSource } from '../warp/mesh.ts';
import { overviewLevel } from '../warp/overview-level.ts';
import type { Input } from './plan.ts';

/** An overview up to 0.7 % coarser than the result will do, since projections' scales differ a little. */
const LEVEL_SLACK = 2 ** 0.01;

export interface Placement extends Pick<Input, 'mesh'> {
  level: number;
}

/** Other software's overviews may be of any kind, so only those of published products are used. */
function levelFor(band: Band, raster: Raster, target: Grid, mesh: Mesh | undefined): number {
  if (!band.item) return 0;
  const [x, y] = mesh?.bounds ?? gridBounds(target);
  const toSource: ToSource = (point) => mapToPixel(raster.grid, mesh ? interpolateMesh(mesh, ...point) : point);
  const levels = 1 + rasterBand(raster, band.index).overviews.length;
  return overviewLevel(levels, toSource, [x, y], [[x + target.pixelWidth * LEVEL_SLACK, y]]);
}

export async function placeLayers<Open extends { band: Band; raster: Raster }>(
  bands: readonly Open[],
  target: Placed & { crs: GeoKeys },
): Promise<{ placements: Map<Open, Placement>; meshes: Mesh[] }> {
  const meshes: Mesh[] = [];
  /** A place's many dates lie on one grid, and share its mesh. */
  const known = new Map<string, number | null>();
  const placements = new Map<Open, Placement>();
  for (const open of bands.filter(({ band }) => band.kind === 'layer')) {
    const { grid, crs, name } = open.raster;
    const key = JSON.stringify([crsIdentity(crs), grid]);
    if (crsIdentity(crs) !== crsIdentity(target.crs) && !known.has(key)) {
      const mesh = meshBetween(target, { grid, projection: await openProjection(crs, name) });
      known.set(key, mesh ? meshes.push(mesh) - 1 : null);
    }
    const mesh = known.get(key);
    placements.set(open, { mesh, level: levelFor(open.band, open.raster, target.grid, meshes[mesh ?? -1]) });
  }
  return { placements, meshes };
}
