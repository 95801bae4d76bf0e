import { InvalidInputError } from '../errors.ts';
import { hrefFileName } from '../storage/href.ts';
import type { Band } from './scene.ts';
import { bandFrom, type SourceAsset, type SourceItem } from './source-item.ts';

/** How Earth Search marks its second copy of a band. */
const JPEG_2000_KEY = /-jp2$/;

/**
 * Finds a band by the names that providers give it, best first: as an asset's key, or else as the name
 * of a band within an asset.
 */
function findBand(assets: readonly SourceAsset[], names: readonly string[], kind: Band['kind']): Band | undefined {
  const isNamed = (name: string, text: string | undefined): boolean => text?.toLowerCase() === name.toLowerCase();
  for (const name of names) {
    const asset = assets.find(({ key }) => isNamed(name, key.replace(JPEG_2000_KEY, '')));
    if (asset) return bandFrom(asset, kind);
  }
  for (const field of ['name', 'commonName'] as const) {
    for (const name of names) {
      const indexIn = (asset: SourceAsset): number => asset.bands.findIndex((band) => isNamed(name, band[field]));
      const asset = assets.find((candidate) => indexIn(candidate) >= 0);
      if (asset) return bandFrom(asset, kind, indexIn(asset));
    }
  }
  return undefined;
}

/** What a sensor knows of one of its bands. The item's own fill value comes first. */
export interface BandSpec extends Pick<Band, 'kind' | 'usual' | 'fill' | 'validRange' | 'flags'> {
  name: string;
  keys: readonly string[];
  /** How its file's name ends, where that is known. */
  suffix?: string;
}

function findBySpec(item: SourceItem, { keys, kind, suffix }: BandSpec): Band | undefined {
  const byFile = suffix && item.assets.find(({ href }) => hrefFileName(href).toUpperCase().endsWith(`_${suffix}.TIF`));
  // A GeoTIFF is many times quicker to read than the same band as JPEG 2000.
  const tiffs = item.assets.filter(({ isJpeg2000 }) => !isJpeg2000);
  return findBand(tiffs, keys, kind) ?? (byFile ? bandFrom(byFile, kind) : findBand(item.assets, keys, kind));
}

/** Those of the bands that the item has, by name. */
export function findBands(item: SourceItem, specs: readonly BandSpec[]): Map<string, Band> {
  const found = specs.flatMap((spec) => {
    const band = findBySpec(item, spec);
    return band ? [{ spec, band }] : [];
  });
  return new Map(
    found.map(({ spec: { name, usual, fill, validRange, flags }, band }) => {
      const hasFlags = found.some(({ spec }) => spec.name === flags?.band);
      return [name, { ...band, usual, fill: band.fill ?? fill, validRange, flags: hasFlags ? flags : undefined }];
    }),
  );
}

export function refuseUnreadable(item: SourceItem): never {
  const keys = item.assets.map(({ key }) => key);
  const found =
    keys.length > 0
      ? `none of ${keys.slice(0, 12).join(', ')} is a band that we know`
      : 'there is no GeoTIFF or JPEG 2000 file';
  throw new InvalidInputError(
    `${item.name}: assets: ${found}. Key the assets by common name, such as red and nir, or map them under "sensors" in the config.`,
  );
}
