// How each provider would store an observation: its layers, their resolution, scale, offset and codes.
import type { SourceRaster } from '@verdigrid/core/tiff/write-raster';
import { type Observation, SPECTRUM } from './observe.ts';

export interface DemoLayer extends Pick<SourceRaster, 'name' | 'type' | 'scale' | 'offset' | 'nodata'> {
  metres: number;
  /** A band of the spectrum, by its place there, or what is worked out from the whole observation. */
  source: number | ((observation: Observation) => number);
}

export interface DemoSensor {
  name: string;
  properties: Record<string, string>;
  layers: DemoLayer[];
}

type Storing = Omit<DemoLayer, 'name' | 'source'>;

function reflectance(name: string, band: (typeof SPECTRUM)[number], storing: Storing): DemoLayer {
  return { name, ...storing, source: SPECTRUM.indexOf(band) };
}

function sceneClass({ sky, ground }: Observation): number {
  if (sky !== 'clear') return sky === 'cloud' ? 9 : 3;
  if (ground.surface === 'water') return 6;
  return ground.leaves > 0.3 ? 4 : 5;
}

const sentinel = (metres: number): Storing => ({ metres, type: 'uint16', scale: 0.0001, offset: -0.1, nodata: 0 });

export const DEMO_SENTINEL_2: DemoSensor = {
  name: 'sentinel-2',
  properties: { platform: 'sentinel-2b', 's2:processing_baseline': '05.10' },
  layers: [
    ...(['blue', 'green', 'red', 'nir'] as const).map((band) => reflectance(band, band, sentinel(10))),
    reflectance('nir08', 'nir', sentinel(20)),
    ...(['swir16', 'swir22'] as const).map((band) => reflectance(band, band, sentinel(20))),
    { name: 'scl', metres: 20, type: 'uint8', scale: 1, offset: 0, nodata: 0, source: sceneClass },
  ],
};

const ATMOSPHERE = { urad: 1.5, drad: 2.5, atran: 0.8 };

/** Planck's law for Landsat 8's band 10, then the way up through the atmosphere. */
function thermalRadiance({ kelvin, ground }: Observation): number {
  const emissivity = ground.surface === 'water' ? 0.991 : 0.97 + 0.02 * ground.leaves;
  const emitted = 774.8853 / (Math.exp(1321.0789 / kelvin) - 1);
  return ATMOSPHERE.atran * (emissivity * emitted + (1 - emissivity) * ATMOSPHERE.drad) + ATMOSPHERE.urad;
}

function qualityBits({ sky, ground }: Observation): number {
  const skyBit = sky === 'clear' ? 6 : sky === 'cloud' ? 3 : 4;
  return (1 << skyBit) | (ground.surface === 'water' ? 1 << 7 : 0);
}

const LANDSAT_REFLECTANCE: Storing = { metres: 30, type: 'uint16', scale: 0.0000275, offset: -0.2, nodata: 0 };
const LANDSAT_THERMAL: Storing = { metres: 30, type: 'int16', scale: 0.001, offset: 0, nodata: -9999 };

export const DEMO_LANDSAT: DemoSensor = {
  name: 'landsat',
  properties: { platform: 'landsat-8' },
  layers: [
    ...SPECTRUM.map((band) => reflectance(band === 'nir' ? 'nir08' : band, band, LANDSAT_REFLECTANCE)),
    { name: 'trad', ...LANDSAT_THERMAL, source: thermalRadiance },
    ...Object.entries(ATMOSPHERE).map(([name, value]) => ({ name, ...LANDSAT_THERMAL, source: () => value })),
    { name: 'qa_pixel', metres: 30, type: 'uint16', scale: 1, offset: 0, nodata: 1, source: qualityBits },
  ],
};
