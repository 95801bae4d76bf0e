// Any other sensor, as far as its item speaks for itself.
import { REFLECTANCE_BANDS } from './band-names.ts';
import { type BandSpec, findBands } from './find-band.ts';
import { qaPixelRule } from './landsat.ts';
import { sclRule } from './sentinel2.ts';
import type { Sensor, SourceItem } from './source-item.ts';

const THERMAL_NAMES = ['lwir11', 'lwir'];

const OTHER_COLLECTION = 'other';

/** STAC has one common name for all bands on the red edge. */
function hasOneRedEdge({ assets }: SourceItem): boolean {
  return assets.flatMap(({ bands }) => bands).filter(({ commonName }) => commonName === 'rededge').length <= 1;
}

export const BY_COMMON_NAMES: Sensor = {
  recognises: () => true,

  read(item) {
    // A thermal band may as well hold radiance or raw numbers.
    const inKelvin = item.assets.filter(({ bands }) => /^(k|kelvin)$/i.test(bands[0]?.unit ?? ''));
    const thermal = findBands({ ...item, assets: inKelvin }, [
      { name: 'lwir11', keys: THERMAL_NAMES, kind: 'measure' },
    ]);
    const named = (kind: BandSpec['kind'], names: readonly string[]): BandSpec[] =>
      names.map((name) => ({
        name,
        keys: name === 'rededge1' && hasOneRedEdge(item) ? [name, 'rededge'] : [name],
        kind,
      }));
    const bands = new Map([
      ...findBands(item, [...named('reflectance', REFLECTANCE_BANDS), ...named('quality', ['scl', 'qa_pixel'])]),
      ...thermal,
    ]);
    return {
      collection: item.collection || OTHER_COLLECTION,
      bands,
      quality: (masks) => (bands.has('scl') ? sclRule(masks) : bands.has('qa_pixel') ? qaPixelRule(masks) : undefined),
    };
  },
};
