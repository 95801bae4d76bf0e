// A sensor that the user describes.
import { isCalled } from './band-labels.ts';
import { REFLECTANCE_BANDS, thermalBandName } from './band-names.ts';
import type { Band, Scaling, Scene } from './scene.ts';
import { bandFrom, platformName, type Sensor, type SourceAsset, type SourceItem } from './source-item.ts';
import { thermalConstants } from './thermal.ts';

interface AssetBand {
  asset: string;
  /** Among the file's bands, from 1. By default, the one that the file gives this name, or else the first. */
  band?: number | undefined;
}

/** Its own scaling holds for all its reflectance bands. One that names no asset only settles how a known sensor is read. */
export interface SensorMapping extends Scaling {
  /** By the name that formulas use. */
  bands: Readonly<Record<string, { asset?: string | undefined; band?: number | undefined } & Scaling>>;
  /** Bands of radiance, with their wavelengths in µm, and the a, b and γ of the sensor's emissivity curve. */
  thermal?: { bands: (AssetBand & Scaling & { wavelength: number })[]; curve?: [number, number, number] | undefined };
  /** `clear` and `water` are formulas of the name `quality`. */
  quality?: AssetBand & { clear: string; water?: string | undefined };
}

function describedIndex({ descriptions = [] }: SourceAsset, name: string): number {
  return Math.max(
    0,
    descriptions.findIndex((label) => isCalled({ keys: [name] }, label)),
  );
}

/** `own` is what the config gives for this band, and `shared` what it gives for all reflectance. */
function configure(band: Band, own: Scaling = {}, shared: Scaling = {}): Band {
  const given = (key: keyof Scaling): number | undefined =>
    own[key] ?? (band.kind === 'reflectance' ? shared[key] : undefined);
  const configured = { ...band.configured };
  for (const key of ['scale', 'offset', 'nodata'] as const) if (given(key) !== undefined) configured[key] = given(key);
  if (band.kind === 'quality' || Object.keys(configured).length === 0) return band;
  const { scale = band.scale, offset = band.offset, nodata: fill = band.fill } = configured;
  return { ...band, scale, offset, fill, configured };
}

function isNamed(item: SourceItem, name: string): boolean {
  return [item.collection, item.id].includes(name) || name.toLowerCase().replace(/[ _]/g, '-') === platformName(item);
}

function namesAssets({ bands, thermal, quality }: SensorMapping): boolean {
  return Boolean(thermal ?? quality) || Object.values(bands).some(({ asset }) => asset !== undefined);
}

/** The bands with the scaling that the config settles. A scene's id outranks its collection, and that its platform. */
export function withConfiguredScaling(
  item: SourceItem,
  { bands, id, collection }: Pick<Scene, 'bands' | 'id' | 'collection'>,
  sensors: Readonly<Record<string, SensorMapping>>,
): Map<string, Band> {
  const rank = (name: string): number => [collection, item.collection, item.id, id].lastIndexOf(name);
  const mappings = Object.entries(sensors)
    .filter(([name, mapping]) => (rank(name) >= 0 || isNamed(item, name)) && !namesAssets(mapping))
    .sort(([a], [b]) => rank(a) - rank(b));
  return new Map(
    [...bands].map(([name, band]) => [
      name,
      mappings.reduce((settled, [, mapping]) => configure(settled, mapping.bands[name], mapping), band),
    ]),
  );
}

function mappedBands(item: SourceItem, { bands, quality, thermal, ...shared }: SensorMapping): Map<string, Band> {
  const found = new Map<string, Band>();
  const find = (key: string, kind: Band['kind'], name: string, number: number | undefined): Band | undefined => {
    const asset = item.assets.find((candidate) => candidate.key === key);
    return asset && bandFrom(asset, kind, number ? number - 1 : describedIndex(asset, name));
  };
  const radiances = (thermal?.bands ?? []).map((band, index) => [thermalBandName(index), band] as const);
  for (const [name, own] of [...Object.entries(bands), ...radiances]) {
    const isReflectance = REFLECTANCE_BANDS.some((known) => known === name);
    const band = find(own.asset ?? name, isReflectance ? 'reflectance' : 'measure', name, own.band);
    if (band) found.set(name, configure(band, own, shared));
  }
  const mask = quality && find(quality.asset, 'quality', 'quality', quality.band);
  return mask ? found.set('quality', mask) : found;
}

/** `name` is the collection, the platform or the id of the items that it is for. */
export function mappedSensor(name: string, mapping: SensorMapping): Sensor {
  const { clear = '1', water = '0' } = mapping.quality ?? {};
  // Whatever the user's formulas give, the pipeline needs 1 or 0.
  const rule = { clear: `(${clear}) != 0`, water: `(${water}) != 0` };
  return {
    recognises: (item) => isNamed(item, name) && namesAssets(mapping),
    read(item) {
      const bands = mappedBands(item, mapping);
      const radiances = (mapping.thermal?.bands ?? []).map(({ wavelength }, index) => ({
        name: thermalBandName(index),
        ...thermalConstants(wavelength),
      }));
      return {
        collection: item.collection || name,
        bands,
        derived: new Map(
          radiances[0]
            ? [
                ['k1', String(radiances[0].k1)],
                ['k2', String(radiances[0].k2)],
              ]
            : [],
        ),
        thermal: { bands: radiances, curve: mapping.thermal?.curve },
        quality: () => (bands.has('quality') ? rule : undefined),
      };
    },
  };
}
