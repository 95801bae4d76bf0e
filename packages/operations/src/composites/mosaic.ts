// One file for a whole territory, from the composites of its grid tiles.
import { at } from '@verdigrid/core/arrays';
import { openProjection } from '@verdigrid/core/geo/crs';
import { polygonsSchema } from '@verdigrid/core/geo/geojson';
import { geoKeysOfEpsg } from '@verdigrid/core/tiff/geokeys';
import type { Period } from '@verdigrid/methods/series/periods';
import { type PublishedProduct, withFullPrecision } from '@verdigrid/stac/catalog/published-product';
import { fitGrid, squareLattice } from '../area-grid.ts';
import { type DataCube, type DerivedItem, derivedItemId } from '../cube/data-cube.ts';

const WGS84 = 4326;

export interface MosaicRequest {
  /** In metres. For a system in degrees, those of latitude. */
  resolution: number;
  /** By default, that of most grid tiles. */
  epsg?: number | undefined;
}

export async function makeMosaic(
  cube: DataCube,
  { resolution, epsg: asked }: MosaicRequest,
  gridTiles: PublishedProduct[],
  period: Period,
): Promise<DerivedItem> {
  const votes = ({ epsg }: PublishedProduct): number => gridTiles.filter((gridTile) => gridTile.epsg === epsg).length;
  const {
    definition,
    item,
    epsg: commonest,
  } = at(
    gridTiles.toSorted((a, b) => votes(b) - votes(a)),
    0,
  );
  const epsg = asked ?? commonest ?? WGS84;
  const projection = await openProjection(geoKeysOfEpsg(epsg), `EPSG:${epsg}`);
  const area = gridTiles.flatMap((gridTile) => polygonsSchema.parse(gridTile.item.geometry));
  const { grid } = fitGrid(area, projection, squareLattice(resolution, projection), 'mosaic');
  return cube.make({
    id: derivedItemId(`${resolution}m_EPSG-${epsg}`, period),
    collection: item.collection.replace('composite', 'overview'),
    kind: 'overview',
    period,
    frame: { grid, epsg, href: '' },
    products: [{ ...withFullPrecision(definition, gridTiles), formula: 'first(cell_values)' }],
    stacks: { cell_values: gridTiles.map((gridTile) => [gridTile]) },
  });
}
