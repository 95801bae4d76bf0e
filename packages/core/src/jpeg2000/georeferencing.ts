import { InvalidInputError } from '../errors.ts';
import type { Grid } from '../geo/grid.ts';
import { fitStatedGrid, type StatedGrid } from '../geo/stated-grid.ts';
import type { Reader } from '../storage/storage.ts';
import { readDirectories } from '../tiff/directories.ts';
import { type GeoKeys, geoKeysOfEpsg } from '../tiff/geokeys.ts';
import { readGeoreferencing } from '../tiff/georeferencing.ts';
import { TAG } from '../tiff/tags.ts';
import type { Container } from './boxes.ts';
import { readGml } from './gml.ts';

type Size = Pick<Grid, 'width' | 'height'>;
type Georeferencing = { grid: Grid; crs: GeoKeys };

/** GDAL also writes the box for an image that has only a grid, or only a coordinate system. */
async function readGeoJp2(bytes: Uint8Array, size: Size, name: string): Promise<Georeferencing | undefined> {
  const box: Reader = {
    read: async (_key, { range: { offset, length } = { offset: 0, length: bytes.length } } = {}) => ({
      bytes: bytes.subarray(offset, offset + length),
      size: bytes.length,
      version: undefined,
    }),
  };
  const [tags] = (await readDirectories(box, name, `${name}: its GeoJP2 box`)).directories;
  const isComplete = tags?.has(TAG.geoKeys) && (tags.has(TAG.tiePoints) || tags.has(TAG.transformation));
  return tags && isComplete ? readGeoreferencing(tags, size, name) : undefined;
}

/** From the GeoJP2 box, else from GMLJP2, else from what the item states. */
export async function placeImage(
  { geoTiff, gml }: Container,
  size: Size,
  stated: StatedGrid,
  name: string,
): Promise<Georeferencing> {
  const own = geoTiff && (await readGeoJp2(geoTiff, size, name));
  if (own) return own;
  const { grid, epsg } = (gml && readGml(gml, size, name)) || { ...stated, grid: fitStatedGrid(stated, size, name) };
  if (!grid || !epsg) {
    throw new InvalidInputError(
      `${name} is JPEG 2000 with no georeferencing. State proj:code and proj:transform on its asset, or assign them: gdal_translate -a_srs -a_ullr.`,
    );
  }
  if (!grid.pixelWidth || !grid.pixelHeight || !Object.values(grid).every((value) => Math.abs(value) < 1e12))
    throw new InvalidInputError(`${name} has impossible georeferencing. Assign it again: gdal_translate -a_ullr.`);
  return { grid, crs: geoKeysOfEpsg(epsg) };
}
