import { InvalidInputError } from '../errors.ts';
import type { Grid } from '../geo/grid.ts';
import { type Directory, tagNumbers } from './directories.ts';
import { GEO_KEY, type GeoKeys, RASTER_TYPE, readGeoKeys } from './geokeys.ts';
import { TAG } from './tags.ts';

type Placement = Omit<Grid, 'width' | 'height'>;

function readPlacement(directory: Directory, name: string): Placement {
  const refuse = (fault: string): never => {
    throw new InvalidInputError(`${name} ${fault}. Put it on a north-up grid with gdalwarp.`);
  };
  const [scaleX, scaleY] = tagNumbers(directory, TAG.pixelScale);
  // A tie point is a column, a row and a level, then the x, y and z that lie there.
  const [column = 0, row = 0, , x, y] = tagNumbers(directory, TAG.tiePoints);
  if (scaleX && scaleY && x !== undefined && y !== undefined) {
    // GDAL reads a negative scale as north-up too: writers have used both signs to mean that.
    const pixelHeight = -Math.abs(scaleY);
    return { originX: x - column * scaleX, originY: y - row * pixelHeight, pixelWidth: scaleX, pixelHeight };
  }

  // The first two rows of a 4 × 4 matrix.
  const [pixelWidth, skewX, , originX = 0, skewY, pixelHeight, , originY = 0] = tagNumbers(
    directory,
    TAG.transformation,
  );
  if (skewX || skewY) return refuse('is rotated');
  if (pixelWidth && pixelHeight) return { originX, originY, pixelWidth, pixelHeight };
  return refuse(x === undefined ? 'has no georeferencing' : 'is placed only by ground control points');
}

export function readGeoreferencing(
  directory: Directory,
  { width, height }: { width: number; height: number },
  name: string,
): { grid: Grid; crs: GeoKeys } {
  const placement = readPlacement(directory, name);
  const { [GEO_KEY.rasterType]: rasterType, ...crs } = readGeoKeys(directory);
  if (!(GEO_KEY.projectedCrs in crs || GEO_KEY.geographicCrs in crs || GEO_KEY.modelType in crs)) {
    throw new InvalidInputError(`${name} states no coordinate system. Assign one: gdal_translate -a_srs.`);
  }
  if (!Object.values(placement).every((value) => Math.abs(value) < 1e12)) {
    throw new InvalidInputError(`${name} has impossible georeferencing. Assign it again: gdal_translate -a_ullr.`);
  }

  // PixelIsPoint ties coordinates to the centre of a pixel; a grid's origin is its corner.
  const shift = rasterType === RASTER_TYPE.point ? 0.5 : 0;
  const originX = placement.originX - shift * placement.pixelWidth;
  const originY = placement.originY - shift * placement.pixelHeight;
  return { grid: { width, height, ...placement, originX, originY }, crs };
}
