import { expect, test } from 'vitest';
import { isDuring, localDay, yearsBefore } from './days.ts';
import { groupByPass } from './passes.ts';

const around = (lon, lat) => [lon - 0.4, lat - 0.4, lon + 0.4, lat + 0.4];
const NEW_ZEALAND = around(175, -40);

test.each([
  ['New Zealand in the morning', '2023-01-31T22:26:40Z', NEW_ZEALAND, '2023-02-01'],
  ['Queensland before midnight UTC', '2023-01-31T23:59:58Z', around(152, -26), '2023-02-01'],
  ['Queensland after it', '2023-02-01T00:00:00.400Z', around(152, -27), '2023-02-01'],
  ['Fiji across the antimeridian', '2023-01-31T22:20:00Z', [179.5, -17, -179.4, -16], '2023-02-01'],
  ['Fiji east of it', '2023-01-31T22:20:00Z', around(-179, -17), '2023-02-01'],
  ['the Aleutians west of it', '2023-01-31T22:50:00Z', around(179, 52), '2023-01-31'],
  ['Hawaii', '2023-01-31T21:00:00Z', around(-156, 20), '2023-01-31'],
  ['California at night', '2023-02-01T05:40:00Z', around(-120, 37), '2023-01-31'],
  ['a bare date in Brazil', '2023-02-01T00:00:00.000Z', around(-55, -12), '2023-02-01'],
  ['no place', '2023-01-31T22:26:40Z', undefined, '2023-01-31'],
])('the local day of %s', (_, datetime, bbox, day) => {
  expect(localDay({ datetime, bbox })).toBe(day);
  expect(isDuring({ datetime, bbox }, { from: day, to: day })).toBe(true);
});

test('a date keeps its month in earlier years', () => {
  expect([yearsBefore('2026-06-01', 2), yearsBefore('2024-02-29', 1), yearsBefore('2024-02-29', 4)]).toEqual([
    '2024-06-01',
    '2023-02-28',
    '2020-02-29',
  ]);
});

test('a period stays on its days, and a time is compared in UTC', () => {
  const [datetime, end] = ['2023-01-31T22:26:40.000Z', '2023-02-07T23:59:59.000Z'];
  expect(localDay({ datetime, period: [datetime, end], bbox: NEW_ZEALAND })).toBe('2023-01-31');
  expect(isDuring({ datetime, bbox: NEW_ZEALAND }, { to: '2023-01-31' })).toBe(false);
  expect(isDuring({ datetime, bbox: NEW_ZEALAND }, { to: '2023-01-31T23:00:00.000Z' })).toBe(true);
});

const scene = (collection, id, time, platform, more) => ({
  id,
  collection,
  bbox: NEW_ZEALAND,
  properties: { datetime: time.length > 5 ? `${time}T00:00:00.000Z` : `2023-01-31T${time}:00.000Z`, platform, ...more },
});
const native = scene('sentinel-2-l2a', 'a', '22:26', 'sentinel-2b');
const landsat = scene('landsat-c2-l2', 'LC09_L2SP_072087_20230131_02_T1', '22:01');
const harmonised = scene('hls', 'HLS.S30.T60GUA.2023031T221559.v2.0', '22:15');
const period = (end) => ({ end_datetime: `${end}T23:59:59.999Z` });

test.each([
  ['Sentinel-2 and HLS at the datatake start', [native, harmonised], 1],
  ...['Sentinel-2B', 'S2B', 'sentinel2b', 'SENTINEL_2_B', 'sentinel-2'].map((platform) => [
    `the spelling ${platform}`,
    [native, scene('other', 'b', '22:27', platform)],
    1,
  ]),
  ['a bare local date', [native, scene('sentinel-2-l2a', 'b', '2023-02-01')], 1],
  ['a bare date in UTC', [native, scene('sentinel-2-l2a', 'b', '2023-01-31', 'S2B', period('2023-01-31'))], 1],
  ['another date', [native, scene('sentinel-2-l2a', 'b', '2023-02-02')], 2],
  [
    'three levels of Landsat',
    [landsat, scene('landsat-c2-l1', 'b', '22:01', 'LANDSAT_9'), scene('hls', 'HLS.L30.T60GUA', '22:00')],
    1,
  ],
  ['Landsat 7 and 9', [landsat, scene('landsat-c2-l2', 'b', '22:01', 'L7')], 2],
  ['Landsat and HLS of Sentinel-2', [landsat, harmonised], 2],
  ['2B and 2C, with HLS of either', [harmonised, native, scene('sentinel-2-l2a', 'S2C_60GUA', '22:36')], 2],
  ['two orbits', [native, scene('sentinel-2-l2a', 'b', '20:46', 'sentinel-2b')], 2],
  [
    'Terra and Aqua',
    ['MOD', 'MYD'].map((id) => scene('modis-09A1', `${id}09A1.A`, '2023-02-02', undefined, period('2023-02-09'))),
    2,
  ],
  ['an unknown satellite, once unnamed', [scene('own', 'a', '22:00', 'Dove 7'), scene('own', 'b', '22:00')], 1],
  ['two unknown satellites', [scene('own', 'a', '22:00', '2479'), scene('own', 'b', '22:00', '24a1')], 2],
])('passes of %s', (_, scenes, count) => {
  for (const order of [scenes, scenes.toReversed()]) expect(groupByPass(order, (given) => given)).toHaveLength(count);
});
