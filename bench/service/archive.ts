// Ten synthetic years of Ukraine, as the index and the regions' rows have them. The items themselves are left out.
import { at, range } from '@verdigrid/core/arrays';
import { mapConcurrently } from '@verdigrid/core/async';
import { DAY_MS } from '@verdigrid/core/days';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { densify, rectangle } from '@verdigrid/core/geo/polygons';
import { writeDocument } from '@verdigrid/core/storage/documents';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { Zone } from '@verdigrid/methods/zones/zones';
import { dayKey, historyFolder } from '@verdigrid/operations/zones/store';
import { FORMAT_VERSION } from '@verdigrid/stac/catalog/documents';
import { indexKey } from '@verdigrid/stac/catalog/layout';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import { encodeFootprint } from '@verdigrid/stac/index/footprints';
import { random } from '../../packages/cli/src/demo/noise.ts';

const DAYS = 3650;
const WRITES_AT_ONCE = 8;
/** A day's scenes, and how many of the regions they touch. */
const DAILY = [
  {
    collection: 'sentinel-2-l2a',
    scenes: 31,
    tiles: 103,
    prefix: 'S2B_T36',
    platform: 'sentinel-2b',
    products: ['ndvi', 'ndii', 'lai'],
  },
  {
    collection: 'landsat-c2-l2',
    scenes: 7,
    tiles: 50,
    prefix: 'LC09_L2SP_181',
    platform: 'landsat-9',
    products: ['ndvi', 'ndii', 'lai', 'lst'],
  },
];
const DAILY_ROWS = { ndvi: 14, lst: 5 };

const passTime = (day: number): number => Date.UTC(2024, 4, 31, 9) - day * DAY_MS;
const passDate = (day: number): string => new Date(passTime(day)).toISOString().slice(0, 10);

function dayEntries(
  day: number,
  { collection, scenes, tiles, prefix, platform, products }: (typeof DAILY)[number],
): IndexEntry[] {
  return range(0, scenes).map((n) => {
    const tile = (day * scenes + n) % tiles;
    const draw = (seed: number): number => random(day, n, seed);
    const [west, south] = [22 + (tile % 13) * 1.4, 44.5 + Math.floor(tile / 13)];
    const later = (hours: number): string =>
      new Date(passTime(day) + (hours + draw(hours) / 20) * 3_600_000).toISOString();
    // Three in five are cut by the edge of the swath, and so have a footprint of their own.
    const wobble = day % 5 < 3 ? draw(8) / 100 : 0;
    const ring = densify(rectangle([west + wobble, south + wobble, west + 1.5, south + 1]), 0.2);
    return {
      id: `${prefix}${String(tile).padStart(3, '0')}_${later(0).replace(/\W/g, '').slice(0, 15)}_L2A`,
      collection,
      datetime: later(0),
      // Footprints differ a little from pass to pass. An item has them to seven places.
      bbox: [west, south, west + 1.5, south + 1].map((edge, side) =>
        Number((edge + draw(1 + side) / 100).toFixed(7)),
      ) as IndexEntry['bbox'],
      footprint: encodeFootprint({ type: 'Polygon', coordinates: [ring.map(([x, y]) => [x + y / 997, y + x / 991])] }),
      cell: `MGRS-${prefix}${tile}`,
      platform,
      version: later(5),
      cloudCover: Number((80 * draw(6)).toFixed(6)),
      validShare: draw(7),
      products,
      updated: later(8),
      hash: fingerprint([day, n, collection]),
    };
  });
}

/** Gives how many entries there are. */
export async function writeTenYearIndex(catalog: Storage): Promise<number> {
  const files = range(0, DAYS).flatMap((day) => DAILY.map((kind) => ({ day, kind })));
  await mapConcurrently(files, WRITES_AT_ONCE, ({ day, kind }) =>
    writeDocument(catalog, indexKey(kind.collection, passDate(day)), {
      formatVersion: FORMAT_VERSION,
      entries: dayEntries(day, kind),
    }),
  );
  return files.reduce((total, { kind }) => total + kind.scenes, 0);
}

export async function writeTenYearRows(catalog: Storage, zones: readonly Zone[]): Promise<void> {
  const files = range(0, DAYS).flatMap((day) =>
    Object.entries(DAILY_ROWS).map(([product, count]) => ({ day, product, count })),
  );
  await mapConcurrently(files, WRITES_AT_ONCE, ({ day, product, count }) => {
    const rows = range(0, count).map((n) => {
      const { id, name, shape, hectares } = at(zones, (day * count + n) % zones.length);
      const summer = Math.sin((Math.PI * (passTime(day) % (365.25 * DAY_MS))) / (365.25 * DAY_MS));
      const mean = (product === 'ndvi' ? 0.7 : 30) * summer * (0.9 + 0.2 * random(day, n, 1));
      const seen = random(day, n, 2);
      const place = {
        zone: id,
        name,
        datetime: new Date(passTime(day)).toISOString(),
        product,
        collection: 'sentinel-2-l2a',
      };
      return {
        shape,
        asOf: 0,
        row: { ...place, valid_share: seen, valid_ha: seen * hectares, mean, blue: 0.04, red: 0.06 },
      };
    });
    return writeDocument(catalog, dayKey(historyFolder('regions', product, undefined), passDate(day)), {
      formatVersion: FORMAT_VERSION,
      done: [],
      rows,
    });
  });
}
