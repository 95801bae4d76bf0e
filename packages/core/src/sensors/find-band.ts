import { InvalidInputError } from '../errors.ts';
import type { Band } from './scene.ts';
import { bandFrom, type SourceAsset, type SourceItem } from './source-item.ts';

/**
 * Finds a band by the names that providers give it, best first: as an asset's key, or else as the name
 * of a band within an asset. Pictures are passed over, for their "red" is not reflectance.
 */
export function findBand(item: SourceItem, names: readonly string[], kind: Band['kind']): Band | undefined {
  const readable = item.assets.filter(
    ({ isJpeg2000, key }) => !isJpeg2000 && !/visual|overview|preview|thumb|tci/i.test(key),
  );
  const isNamed = (name: string, text: string | undefined): boolean => text?.toLowerCase() === name.toLowerCase();
  for (const name of names) {
    const asset = readable.find(({ key }) => isNamed(name, key));
    if (asset) return bandFrom(asset, kind);
  }
  for (const field of ['name', 'commonName'] as const) {
    for (const name of names) {
      const indexIn = (asset: SourceAsset): number => asset.bands.findIndex((band) => isNamed(name, band[field]));
      const asset = readable.find((candidate) => indexIn(candidate) >= 0);
      if (asset) return bandFrom(asset, kind, indexIn(asset));
    }
  }
  return undefined;
}

export function refuseUnreadable(item: SourceItem): never {
  const keys = item.assets.map(({ key }) => key);
  if (item.assets.some(({ isJpeg2000 }) => isJpeg2000)) {
    throw new InvalidInputError(
      `${item.name}: assets: its bands are JPEG 2000 only, which is not read. Use a provider of COGs, such as Earth Search.`,
    );
  }
  const found =
    keys.length > 0 ? `none of ${keys.slice(0, 12).join(', ')} is a band that we know` : 'there is no GeoTIFF';
  throw new InvalidInputError(`${item.name}: assets: ${found}. Key the assets by common name, such as red and nir.`);
}
