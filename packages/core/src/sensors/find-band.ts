import { InvalidInputError } from '../errors.ts';
import { hrefFileName } from '../storage/href.ts';
import { describedBands, isCalled, type KnownBand } from './band-labels.ts';
import type { Band } from './scene.ts';
import { bandFrom, type SourceAsset, type SourceItem, type StatedBand } from './source-item.ts';

/** How Earth Search marks its second copy of a band. */
const JPEG_2000_KEY = /-jp2$/;

interface Candidate extends SourceAsset {
  /** Its bands are as the file itself names them, so its key says nothing of their order. */
  isDescribed: boolean;
}

/**
 * Finds a band by the names that providers give it, best first: as an asset's key, or else as the name
 * of a band within an asset. Other spellings count only if the item gives the band no other common name.
 */
function findBand(assets: readonly Candidate[], spec: BandSpec, specs: readonly BandSpec[]): Band | undefined {
  const isNamed = (name: string, text: string | undefined): boolean => text?.toLowerCase() === name.toLowerCase();
  const isAnother = ({ commonName }: StatedBand): boolean =>
    specs.some((other) => other !== spec && other.name === commonName);
  const byKey =
    (matches: (key: string, band: StatedBand) => boolean) =>
    ({ key, bands, isDescribed }: Candidate): number => {
      if (!matches(key.replace(JPEG_2000_KEY, ''), bands[0] ?? {})) return -1;
      return isDescribed ? bands.findIndex(({ name }) => name === spec.keys[0]) : 0;
    };
  const byBand =
    (matches: (band: StatedBand) => boolean) =>
    ({ bands }: Candidate): number =>
      bands.findIndex(matches);
  const searches = [
    ...spec.keys.map((name) => byKey((key) => isNamed(name, key))),
    ...spec.keys.map((name) => byBand((band) => isNamed(name, band.name))),
    ...spec.keys.map((name) => byBand((band) => isNamed(name, band.commonName))),
    byKey((key, band) => isCalled(spec, key) && !isAnother(band)),
    byBand((band) => isCalled(spec, band.name) && !isAnother(band)),
  ];
  for (const indexIn of searches) {
    const asset = assets.find((candidate) => indexIn(candidate) >= 0);
    if (asset) return bandFrom(asset, spec.kind, indexIn(asset));
  }
  return undefined;
}

/** What a sensor knows of one of its bands. The item's own fill value comes first. */
export interface BandSpec extends KnownBand, Pick<Band, 'kind' | 'usual' | 'fill' | 'validRange' | 'flags'> {
  /** How its file's name ends, where that is known. */
  suffix?: string;
}

function findBySpec(assets: readonly Candidate[], spec: BandSpec, specs: readonly BandSpec[]): Band | undefined {
  const { kind, suffix } = spec;
  const byFile =
    suffix &&
    assets.find(({ href, isDescribed }) => !isDescribed && hrefFileName(href).toUpperCase().endsWith(`_${suffix}.TIF`));
  // A GeoTIFF is many times quicker to read than the same band as JPEG 2000.
  const tiffs = assets.filter(({ isJpeg2000 }) => !isJpeg2000);
  return findBand(tiffs, spec, specs) ?? (byFile ? bandFrom(byFile, kind) : findBand(assets, spec, specs));
}

/** Those of the bands that the item has, by name. */
export function findBands(item: SourceItem, specs: readonly BandSpec[]): Map<string, Band> {
  const assets = item.assets.map((asset): Candidate => {
    const described = describedBands(asset, specs);
    return { ...asset, bands: described ?? asset.bands, isDescribed: described !== undefined };
  });
  const found = specs.flatMap((spec) => {
    const band = findBySpec(assets, spec, specs);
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
  const keys = item.assets.flatMap(({ key, descriptions = [] }) => [key, ...descriptions.filter(Boolean)]);
  const found =
    keys.length > 0
      ? `none of ${keys.slice(0, 12).join(', ')} is a band that we know`
      : 'there is no GeoTIFF or JPEG 2000 file';
  throw new InvalidInputError(
    `${item.name}: assets: ${found}. Key the assets by common name, such as red and nir, or map them under "sensors" in the config.`,
  );
}
