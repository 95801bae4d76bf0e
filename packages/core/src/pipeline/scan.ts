// Gives the values of formulas to the caller, tile by tile, in place of writing them. For what is fitted to a scene.
import { InvalidInputError } from '../errors.ts';
import { openProjection, type Projection } from '../geo/crs.ts';
import type { Grid } from '../geo/grid.ts';
import type { Scene } from '../sensors/scene.ts';
import type { Settings } from '../settings.ts';
import type { GeoKeys } from '../tiff/geokeys.ts';
import { planScene } from './planning.ts';
import { chooseRecipes } from './recipes.ts';
import { type ScanContext, scanTiles } from './scan-tiles.ts';
import type { ScannedTile } from './worker/tasks.ts';

export interface Scan {
  grid: Grid;
  crs: GeoKeys;
  projection: Projection;
  /** Those that touch the area, in reading order. */
  tiles: AsyncIterable<ScannedTile>;
}

/** All on the finest grid that any of them reads. */
export async function scanScene(
  context: ScanContext,
  scene: Scene,
  base: Settings,
  formulas: readonly string[],
): Promise<Scan> {
  const wanted = formulas.map((formula) => {
    return { id: formula, title: '', description: '', formula, ramp: 'viridis' as const, limits: '', source: '' };
  });
  const settings = { ...base, wanted, named: true };
  const { recipes } = await chooseRecipes(scene, settings);
  const plan = await planScene(context, { scene, settings, recipes });
  const [grid] = plan?.computation.grids ?? [];
  if (!plan || !grid)
    throw new InvalidInputError(`${scene.id} lies outside the polygons or the area. Check their coordinates.`);
  const outputs = plan.computation.outputs.map((output) => ({ ...output, grid: 0 }));
  const computation = { ...plan.computation, grids: [grid], outputs };
  const projection = await openProjection(plan.crs, scene.id);
  return { grid, crs: plan.crs, projection, tiles: scanTiles({ ...plan, computation }, context) };
}
