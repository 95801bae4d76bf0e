// How Landsat Collection 2 names its scenes, files and bands.
import { hrefFileName } from '../storage/href.ts';
import { knownSatellite } from './satellites.ts';
import { platformName, type SourceItem, textProperty } from './source-item.ts';

/** Such as LC08_L2SP_008059_20191201_20200825_02_T1. Some providers drop the second date, that of the processing. */
export const PRODUCT_ID =
  /L[COTEM](?<mission>\d\d)_(?<level>L[12]\w\w)_\d{6}_\d{8}(?:_(?<processed>\d{8}))?_\d\d_(?:T1|T2|RT)/;

const TM_BANDS = { blue: 1, green: 2, red: 3, nir08: 4, swir16: 5, swir22: 7 };
const OLI_BANDS = { coastal: 1, blue: 2, green: 3, red: 4, nir08: 5, swir16: 6, swir22: 7 };
const FIRST_OLI_MISSION = 8;

/** A mission newer than any we know is taken to number its bands as the latest does. */
export function bandNumbers(mission: number): { reflective: Record<string, number>; thermal: number } {
  return mission >= FIRST_OLI_MISSION ? { reflective: OLI_BANDS, thermal: 10 } : { reflective: TM_BANDS, thermal: 6 };
}

export interface LandsatIdentity {
  /** The same for every item, provider and processing of one acquisition. */
  id: string;
  mission: number | undefined;
  level: string;
  processed: string | undefined;
}

/** The files' names hold the processing date even where the item's id does not. */
export function identify(item: SourceItem): LandsatIdentity {
  const names = [...item.assets.map(({ href }) => hrefFileName(href)), item.id];
  const { mission, level, processed } = names.map((name) => PRODUCT_ID.exec(name)?.groups).find(Boolean) ?? {};
  const isProductId = new RegExp(`^${PRODUCT_ID.source}(_S[RT])?$`).test(item.id);
  return {
    id: isProductId ? item.id.replace(/(_\d{8})_\d{8}/, '$1').replace(/_S[RT]$/, '') : item.id,
    mission:
      Number(
        /^landsat-?(\d+)/.exec(platformName(item) ?? '')?.[1] ??
          mission ??
          knownSatellite(item)?.name?.replace('landsat-', ''),
      ) || undefined,
    level:
      textProperty(item, 'landsat:correction', 'landsat:processing_level') ??
      level ??
      (/l1$|C02.T[12](_RT)?(_TOA)?$/i.test(item.collection ?? '') ? 'L1' : 'L2'),
    processed: processed?.replace(/(....)(..)(..)/, '$1-$2-$3T00:00:00.000Z'),
  };
}

/** For an item that names no mission: one whose band numbers it seems to have, and whether that could be wrong. */
export function guessNumbering({ assets }: SourceItem): { like: number; isDoubtful: boolean } {
  const names = assets.flatMap(({ key, descriptions = [] }) => [key, ...descriptions]);
  const has = (band: RegExp): boolean => names.some((name) => band.test(name));
  if (has(/^(ST_B6|SR_ATMOS_OPACITY|SR_CLOUD_QA)\b/i)) return { like: FIRST_OLI_MISSION - 1, isDoubtful: false };
  const isOli = has(/^(SR_B6|(ST_)?B10|SR_QA_AEROSOL)\b/i);
  return { like: FIRST_OLI_MISSION, isDoubtful: !isOli && has(/^(SR_)?B\d\b/i) };
}
