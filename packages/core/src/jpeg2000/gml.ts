// GMLJP2, versions 1 and 2. Both describe the grid as a gml:RectifiedGrid.
import { InvalidInputError } from '../errors.ts';
import type { Grid } from '../geo/grid.ts';

const EPSG_NAME =
  /srsName=["'](?:urn:[\w:-]{1,30}:EPSG:[\d.]{0,12}:|EPSG:|[^"'\s]{1,60}\/EPSG\/[\d.]{1,12}\/)(\d{4,5})["']/i;

/** The first two numbers in each element of these names. */
function pairs(xml: string, names: string): number[][] {
  const elements = xml.matchAll(new RegExp(`<(?:\\w{1,20}:)?(?:${names})(?:\\s[^<>]{0,400})?>([^<]{1,400})<`, 'g'));
  return Array.from(elements, ([, text = '']) =>
    text
      .trim()
      .split(/[\s,]+/, 2)
      .map(Number),
  );
}

/** Gives nothing if the document lacks the origin, the steps or an EPSG code. */
export function readGml(
  xml: string,
  { width, height }: Pick<Grid, 'width' | 'height'>,
  name: string,
): { grid: Grid; epsg: number } | undefined {
  const element = xml.slice(Math.max(0, xml.search(/[<:]RectifiedGrid[\s>]/)));
  const epsg = Number((EPSG_NAME.exec(element) ?? EPSG_NAME.exec(xml))?.[1]);
  const [origin] = pairs(element, 'pos|coordinates');
  const [across, down] = pairs(element, 'offsetVector');
  if (!epsg || !origin || !across || !down) return undefined;

  // Coordinates are in the system's own order. A step along a row shows whether that has north first.
  const [east, north] = across[0] === 0 ? [1, 0] : [0, 1];
  const [x = Number.NaN, y = Number.NaN] = [origin[east], origin[north]];
  const [pixelWidth = 0, pixelHeight = 0] = [across[east], down[north]];
  if (across[north] !== 0 || down[east] !== 0 || !(pixelWidth > 0 && pixelHeight < 0))
    throw new InvalidInputError(`${name} is rotated or flipped. Put it on a north-up grid with gdalwarp.`);
  // The origin is the centre of the first pixel.
  const corner = { originX: x - pixelWidth / 2, originY: y - pixelHeight / 2 };
  return { grid: { width, height, ...corner, pixelWidth, pixelHeight }, epsg };
}
