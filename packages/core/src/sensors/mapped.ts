// A sensor that the user describes.
import { isCalled } from './band-labels.ts';
import { REFLECTANCE_BANDS, thermalBandName } from './band-names.ts';
import type { Band } from './scene.ts';
import { bandFrom, platformName, type Sensor, type SourceAsset, type SourceItem } from './source-item.ts';
import { thermalConstants } from './thermal.ts';

/** value = stored × scale + offset. What is not given comes from the item, or else from the file. */
interface Scaling {
  scale?: number | undefined;
  offset?: number | undefined;
  nodata?: number | undefined;
}

interface AssetBand {
  asset: string;
  /** Among the file's bands, from 1. By default, the one that the file gives this name, or else the first. */
  band?: number | undefined;
}

/** Its own scaling holds for all its reflectance bands. */
export interface SensorMapping extends Scaling {
  /** By the name that formulas use. */
  bands: Readonly<Record<string, AssetBand & Scaling>>;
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

function mappedBands(item: SourceItem, { bands, quality, thermal, ...shared }: SensorMapping): Map<string, Band> {
  const found = new Map<string, Band>();
  const find = (key: string, kind: Band['kind'], name: string, number: number | undefined): Band | undefined => {
    const asset = item.assets.find((candidate) => candidate.key === key);
    return asset && bandFrom(asset, kind, number ? number - 1 : describedIndex(asset, name));
  };
  const radiances = (thermal?.bands ?? []).map((band, index) => [thermalBandName(index), band] as const);
  for (const [name, own] of [...Object.entries(bands), ...radiances]) {
    const isReflectance = REFLECTANCE_BANDS.some((known) => known === name);
    const band = find(own.asset, isReflectance ? 'reflectance' : 'measure', name, own.band);
    const {
      scale = band?.scale,
      offset = band?.offset,
      nodata: fill = band?.fill,
    } = { ...(isReflectance && shared), ...own };
    if (band) found.set(name, { ...band, scale, offset, fill });
  }
  const mask = quality && find(quality.asset, 'quality', 'quality', quality.band);
  return mask ? found.set('quality', mask) : found;
}

/** `name` is the collection or the platform of the items that it is for. */
export function mappedSensor(name: string, mapping: SensorMapping): Sensor {
  const { clear = '1', water = '0' } = mapping.quality ?? {};
  // Whatever the user's formulas give, the pipeline needs 1 or 0.
  const rule = { clear: `(${clear}) != 0`, water: `(${water}) != 0` };
  return {
    recognises: (item) => name === item.collection || name.toLowerCase().replace(/[ _]/g, '-') === platformName(item),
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
