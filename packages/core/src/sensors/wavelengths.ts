import { STAND_INS } from './band-names.ts';
import type { Band } from './scene.ts';

const MSI = ['coastal', 'blue', 'green', 'red', 'rededge1', 'rededge2', 'rededge3', 'nir', 'nir08', 'swir16', 'swir22'];
const OLI = { coastal: 440, blue: 480, green: 560, red: 655, nir08: 865, swir16: 1610, swir22: 2200 };
const TM = { blue: 485, green: 560, red: 660, nir08: 830, swir16: 1650, swir22: 2215 };
const MODIS = { blue: 469, green: 555, red: 645, nir: 858.5, nir12: 1240, swir16: 1640, swir22: 2130 };

const ofMsi = (...centres: number[]): Record<string, number | undefined> =>
  Object.fromEntries(MSI.map((band, index) => [band, centres[index]]));

/** The centres of the bands, in nm. Items give one rounded set for all Sentinel-2 satellites, which differ by 3 nm. */
const CENTRES = new Map<string | undefined, Record<string, number | undefined>>([
  ['sentinel-2a', ofMsi(442.7, 492.4, 559.8, 664.6, 704.1, 740.5, 782.8, 832.8, 864.7, 1613.7, 2202.4)],
  ['sentinel-2b', ofMsi(442.3, 492.1, 559.0, 665.0, 703.8, 739.1, 779.7, 833.0, 864.0, 1610.4, 2185.7)],
  ['sentinel-2c', ofMsi(444.2, 489.0, 560.6, 666.5, 707.1, 741.1, 784.7, 834.6, 865.6, 1612.0, 2191.3)],
  ['landsat-4', TM],
  ['landsat-5', TM],
  ['landsat-7', { ...TM, nir08: 835, swir22: 2220 }],
  ['landsat-8', OLI],
  ['landsat-9', OLI],
  ['modis', MODIS],
]);

export function knowsWavelengths(platform: string | undefined): boolean {
  return CENTRES.has(platform);
}

/** As `red_nm` and so on. A band that stands in for another lends it its own wavelength too. */
export function centreWavelengths(platform: string | undefined, bands: ReadonlyMap<string, Band>): [string, string][] {
  const centres = new Map(Object.entries(CENTRES.get(platform) ?? {}));
  return [...bands].flatMap(([name, band]) => {
    const [centre, other] = [centres.get(name) ?? band.wavelength, STAND_INS.get(name)];
    const names = other && !bands.has(other) ? [name, other] : [name];
    return centre ? names.map((known): [string, string] => [`${known}_nm`, String(centre)]) : [];
  });
}
