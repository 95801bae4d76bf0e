import { range } from '@verdigrid/core/arrays';
import { dayAfter } from '@verdigrid/core/days';
import { planarArea } from '@verdigrid/core/geo/polygons';
import { compareCourses, standingOn, worstFirst } from '@verdigrid/methods/standings/courses';
import { splitAtGaps } from '@verdigrid/methods/standings/gaps';
import { describeStanding, gradeOf } from '@verdigrid/methods/standings/standing';
import { fieldPotential, findWeakPatches, withoutEdges } from '@verdigrid/methods/standings/weak-patches';
import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { runMonitor } from '#test/alerts.ts';
import { observed, zoneSeries } from '#test/field-series.ts';
import { landsatScene, sentinelScene } from '#test/scenes.ts';
import { fill, useSite } from '#test/site.ts';
import { plot, zonesFile } from '#test/zones.ts';

const everyTenDays = (values, first = '2024-06-01') => values.map((mean, n) => observed(dayAfter(first, 10 * n), mean));
const zone = (id, observations, group = '') => ({ ...zoneSeries(id, observations), group });

function rank(zones, date, basis) {
  const courses = compareCourses(zones);
  return zones.map(({ id }) => ({ zone: id, ...standingOn(date, courses.get(id) ?? [], basis) })).sort(worstFirst);
}

test('a field is held against the others of its crop, however few, and one that is out of season comes after', () => {
  const ranked = rank(
    [
      zone('cut early', everyTenDays([0.8, 0.8, 0.2]), 'wheat'),
      zone('ripe', everyTenDays([0.8, 0.8, 0.5]), 'Wheat '),
      zone('lone', everyTenDays([0.1, 0.1, 0.1]), 'beet'),
      zone('unseen', everyTenDays([0.1], '2024-04-01'), 'maize'),
      zone('good', everyTenDays([0.6, 0.7, 0.8]), 'maize'),
      zone('fair', everyTenDays([0.6, 0.7, 0.76]), 'maize'),
      zone('poor', everyTenDays([0.58, 0.6, 0.6]), 'maize'),
    ],
    '2024-06-25',
    'neighbours',
  );
  expect(ranked.map((standing) => [standing.zone, describeStanding(standing), gradeOf(standing).title])).toEqual([
    ['poor', '0.18 behind its neighbours', 'far behind'],
    ['fair', '0.06 ahead of its neighbours', 'ahead'],
    ['good', '0.12 ahead of its neighbours', 'ahead'],
    ['cut early', '0.30 behind its neighbours, out of season', 'not judged'],
    ['ripe', '0.30 ahead of its neighbours, out of season', 'not judged'],
    ['lone', 'nothing to compare it with', 'not judged'],
    ['unseen', 'not seen clear lately', 'not judged'],
  ]);
  // It lacked 0.10 on 11 June.
  expect(ranked[0]).toMatchObject({ day: '2024-06-21', value: 0.6, expected: 0.78, change: 0.08 });
});

test('a district is held against its earlier years as they stood on the date, or else against the others', () => {
  const years = (...levels) => levels.flatMap((level, n) => everyTenDays(Array(3).fill(level), `${2022 + n}-06-01`));
  const zones = [zone('dry', years(0.7, 0.6, 0.5)), zone('new', everyTenDays([0.4, 0.4, 0.4]))];
  expect(rank(zones, '2024-06-12', 'history')).toMatchObject([
    { zone: 'dry', day: '2024-06-11', against: 'history', expected: 0.65, behind: 0.15 },
    { zone: 'new', against: 'neighbours', expected: 0.5, behind: 0.1 },
  ]);
  expect(rank(zones, '2023-06-12', 'history')[0]).toMatchObject({ zone: 'dry', expected: 0.7, behind: 0.1 });
});

test('a weak patch is found with its hole, and a speck, a mild dip and the edge are not', () => {
  const within = (x, y, [left, top, right, bottom]) => x >= left && x < right && y >= top && y < bottom;
  const values = Float32Array.from(range(0, 400), (pixel) => {
    const [x, y] = [pixel % 20, Math.floor(pixel / 20)];
    if (x === 0 || within(x, y, [15, 15, 17, 17])) return 0.3;
    if (within(x, y, [3, 3, 8, 7]) && !(x === 5 && y === 4)) return 0.5;
    return within(x, y, [10, 3, 15, 8]) ? 0.7 : 0.8;
  });
  const inner = withoutEdges(values, 20);
  const patches = findWeakPatches(inner, inner.slice().fill(fieldPotential(inner)), 20);
  expect(patches).toMatchObject([{ pixels: 19, value: 0.5, expected: expect.closeTo(0.8, 6) }]);
  expect([patches[0].outline.length, planarArea([patches[0].outline])]).toEqual([2, 19]);
});

test('a chart joins monthly composites, and not the two sides of a winter', () => {
  const points = ['2023-09-01', '2023-10-01', '2023-11-01', '2024-03-01'].map((day) => ({ time: Date.parse(day) }));
  expect(splitAtGaps(points).map(({ length }) => length)).toEqual([3, 1]);
});

describe('in the API', () => {
  /** Red is 0.1, so that these give an ndvi of 0.2 and 0.8. */
  const [BARE, GREEN] = [2500, 10_000];
  const when = (day) => ({ id: day, properties: { datetime: `${day}T09:00:00Z` } });
  const scene = (day, nir) => sentinelScene({ ...when(day), width: 100, bands: { red: 2000, nir } });
  const zones = { district: { file: zonesFile([['a', plot(0, 0, 1000, 1000)]]) } };
  const follow = (out, collection, more) => {
    const dry = { zones: 'district', product: 'ndvi', against: 'history', collection };
    return runMonitor(out, { monitor: { zones, alerts: { dry }, ...more } });
  };

  describe('with a rule on one sensor', () => {
    const site = useSite(async (out) => {
      const landsat = ['2023-06-12', '2024-06-15'].map((day) => landsatScene({ ...when(day), width: 34 }));
      await fill(out, [scene('2023-06-10', GREEN), scene('2024-06-10', BARE), ...landsat], { products: ['ndvi'] });
      await follow(out, 'sentinel-2-l2a');
    });
    const days = async (query = '') =>
      (await site.json(`/standings/district/course?zone=a${query}`)).points.map(({ day }) => day);

    test('a course ends on the date', async () => {
      expect(await days('&date=2023-06-10')).toEqual(['2023-06-10']);
    });

    test('the course and the patches read that sensor alone, until the rule changes', async () => {
      expect(await days()).toEqual(['2023-06-10', '2024-06-10']);
      const { features } = await site.json('/patches/district?zone=a');
      expect(features).toMatchObject([{ properties: { ndvi: 0.2, expected: 0.8 } }]);
      await follow(site.folder, undefined);
      expect(await days()).toHaveLength(4);
    });
  });

  describe('with a rule on composites', () => {
    const site = useSite(async (out) => {
      const scenes = [scene('2024-05-10', BARE), scene('2024-06-10', GREEN), scene('2026-06-10', BARE)];
      await fill(out, scenes, { products: ['ndvi'] });
      await follow(out, 'composite-median-month', { composites: [{ product: 'ndvi', period: 'month' }] });
    });

    test('June is held against earlier Junes, whatever leap days lie between', async () => {
      const { features } = await site.json('/patches/district?zone=a');
      expect(features).toMatchObject([{ properties: { day: '2026-06-01', ndvi: 0.2, expected: 0.8 } }]);
    });
  });
});

describe.each([
  { pixelWidth: 10, pixelHeight: -40, width: 700, height: 300 },
  { pixelWidth: 40, pixelHeight: -10, width: 100, height: 700 },
])('on pixels of $pixelWidth by $pixelHeight m', ({ width, height, ...grid }) => {
  const [across, down] = [width * grid.pixelWidth, -height * grid.pixelHeight];
  const site = useSite(async (out) => {
    const bands = { red: 2000, nir: (_, row) => (row < height / 2 ? 9000 : 2500), scl: 4 };
    await fill(out, [sentinelScene({ width, height, grid, bands })], { products: ['ndvi'] });
    const farm = { file: zonesFile([['a', plot(0, 0, across, down)]]), products: ['ndvi'] };
    await runMonitor(out, { monitor: { zones: { farm } } });
  });

  test("a zone's picture has its shape, and all of its ground", async () => {
    const response = await site.get('/pictures/farm/ndvi.png?zone=a');
    expect(response.ok || (await response.text())).toBe(true);
    const picture = decode(await response.arrayBuffer());
    const shadeAt = (share) => picture.data[Math.floor(share * picture.height) * picture.width + (picture.width >> 1)];
    expect(picture.width / picture.height).toBeCloseTo(across / down, 1);
    expect(picture.height).toBeLessThanOrEqual(512);
    expect(shadeAt(0.02)).toBeGreaterThan(shadeAt(0.98));
    expect(shadeAt(0.98)).toBeGreaterThan(0);
  });
});
