import type { Polygon } from '../geo/polygons.ts';
import type { StatedGrid } from '../geo/stated-grid.ts';
import type { Band, Scene } from './scene.ts';

/** What an item states of one band of an asset. */
export interface StatedBand {
  name?: string | undefined;
  commonName?: string | undefined;
  scale?: number | undefined;
  offset?: number | undefined;
  fill?: number | undefined;
  unit?: string | undefined;
  /** In nm. */
  wavelength?: number | undefined;
}

export interface SourceAsset {
  key: string;
  /** Absolute. */
  href: string;
  /** The same file in a bucket, where the item offers one. */
  s3Href?: string | undefined;
  isJpeg2000: boolean;
  /** Only for JPEG 2000. */
  statedGrid?: StatedGrid | undefined;
  /** At least one. */
  bands: StatedBand[];
  /** What the file itself calls each of its bands, or '', if it has been opened. */
  descriptions?: readonly string[] | undefined;
}

/** A STAC item of any version, in one shape. It holds the raster assets only. */
export interface SourceItem extends Pick<Scene, 'id' | 'href' | 'datetime'> {
  /** For messages. */
  name: string;
  collection: string | undefined;
  footprint: Polygon[];
  properties: Readonly<Record<string, unknown>>;
  assets: SourceAsset[];
}

/** What a sensor makes of an item. The rest of a scene is the same for all. */
export type SensorReading = Pick<Scene, 'collection' | 'bands' | 'quality'> &
  Partial<
    Pick<
      Scene,
      | 'id'
      | 'platform'
      | 'version'
      | 'derived'
      | 'decisions'
      | 'esaOffset'
      | 'absences'
      | 'warnings'
      | 'thermal'
      | 'extraDefaults'
    >
  >;

export interface Sensor {
  recognises(item: SourceItem): boolean;
  /** A weaker sign, which counts only for an item that cannot be read by common names. */
  resembles?(item: SourceItem): boolean;
  read(item: SourceItem): SensorReading;
}

/** The first of these properties that holds text. */
export function textProperty(item: SourceItem, ...keys: string[]): string | undefined {
  return keys
    .map((key) => item.properties[key])
    .find((value): value is string => typeof value === 'string' && value !== '');
}

/** In lower case with hyphens, however the provider spells it. */
export function platformName(item: SourceItem): string | undefined {
  return textProperty(item, 'platform', 'eo:platform')?.toLowerCase().replace(/[ _]/g, '-');
}

export function bandFrom(asset: SourceAsset, kind: Band['kind'], index = 0): Band {
  const { scale, offset, fill, wavelength } = asset.bands[index] ?? {};
  const { href, statedGrid } = asset;
  const band = { href, index, kind, ...(statedGrid && { statedGrid }) };
  return kind === 'quality' ? band : { ...band, scale, offset, fill, wavelength };
}
