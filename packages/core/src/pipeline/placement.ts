// Where each layer lies under the result: which of its overviews to read, and how to warp it.

import { openProjection } from '../geo/crs.ts';
import { type Grid, gridBounds } from '../geo/grid.ts';
import { type Mesh, throughMesh } from '../geo/mesh.ts';
import type { Point } from '../geo/polygons.ts';
import { meshBetween, type Placed } from '../geo/warp.ts';
import type { Band } from '../sensors/scene.ts';
import { crsIdentity, type GeoKeys } from '../tiff/geokeys.ts';
import { type Raster, rasterBand } from '../tiff/raster.ts';
import type { Input } from './plan.ts';

export interface Placement extends Pick<Input, 'mesh'> {
  level: number;
}

/** In our COGs, a pixel of level n covers exactly 2ⁿ × 2ⁿ full-resolution ones. */
export function overviewGrid(grid: Grid, level: number): Grid {
  const factor = 2 ** level;
  const [width, height] = [Math.ceil(grid.width / factor), Math.ceil(grid.height / factor)];
  return { ...grid, width, height, pixelWidth: grid.pixelWidth * factor, pixelHeight: grid.pixelHeight * factor };
}

/** The coarsest that is no coarser than the result. Other software's overviews may be of any kind, so none is used. */
function levelFor(band: Band, raster: Raster, target: Grid, mesh: Mesh | undefined): number {
  if (!band.item) return 0;
  const [x, y] = mesh?.bounds ?? gridBounds(target);
  const inSource = (point: Point): Point => (mesh ? throughMesh(mesh, point) : point);
  const [from, to] = [inSource([x, y]), inSource([x + target.pixelWidth, y])];
  const ratio = Math.hypot(to[0] - from[0], to[1] - from[1]) / Math.abs(raster.grid.pixelWidth);
  return Math.max(0, Math.min(rasterBand(raster, band.index).overviews.length, Math.floor(Math.log2(ratio) + 0.01)));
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
