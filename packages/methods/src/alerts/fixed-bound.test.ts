import { range } from '@verdigrid/core/arrays';
import { dayAfter } from '@verdigrid/core/days';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { texture } from '../../../../test/support/scenes.ts';
import { PATCHES, packPatches } from '../zones/patches.ts';
import { fixedBound } from './fixed-bound.ts';

const SIDE = 40;
const RULE = { zones: 'fields', product: 'ndvi', below: 0.3, share: 0.25, withinDays: 60 };
const [ALL, NONE] = [() => true, () => false];
const columns = (from, to) => (x) => x >= from && x < to;

/** Of a square zone of pixels, five to a patch's side. */
function observe(day, isDry, isHidden = NONE) {
  const [seen, past] = [new Float64Array(PATCHES), new Float64Array(PATCHES)];
  const count = { seen: 0, past: 0 };
  for (const pixel of range(0, SIDE * SIDE)) {
    const [x, y] = [pixel % SIDE, Math.floor(pixel / SIDE)];
    if (isHidden(x, y)) continue;
    const patch = 8 * Math.floor(y / 5) + Math.floor(x / 5);
    seen[patch] += 1 / SIDE ** 2;
    count.seen++;
    if (!isDry(x, y)) continue;
    past[patch] += 1 / SIDE ** 2;
    count.past++;
  }
  const ground = { share: count.past / SIDE ** 2, seen: packPatches(seen), past: packPatches(past) };
  return { datetime: `${day}T09:00:00Z`, day, lastDay: day, mean: 0.4, seen: count.seen / SIDE ** 2, ground };
}

const detect = (observations, rule, carried) =>
  fixedBound({ ...RULE, ...rule }).detect([{ id: 'a', observations, carried }]);
const spans = (...args) => detect(...args).events.map(({ start, end }) => [start.day, end?.day]);
const daily = (passes) => passes.map((pass, index) => observe(dayAfter('2024-06-01', index), ...pass));
const june = (days) => days.map((day) => day && `2024-06-0${day}`);

const WEST = columns(0, 12);
const topPercent = (percent) => (x, y) => y * SIDE + x < 16 * percent;

test.each([
  ['a long drought is one event', [[WEST], [ALL], [WEST]], [[1, undefined]]],
  [
    'one after a recovery is another',
    [[WEST], [NONE], [WEST]],
    [
      [1, 2],
      [3, undefined],
    ],
  ],
  ['cloud causes none, though all that shows is dry', [[columns(0, 9), columns(9, SIDE)]], []],
  [
    'cloud that moves from east to west is no recovery',
    [[WEST, columns(28, SIDE)], [WEST, WEST], [WEST]],
    [[1, undefined]],
  ],
  ['nor is a small cloud', [[topPercent(27)], [topPercent(27), topPercent(4)], [topPercent(27)]], [[1, undefined]]],
  [
    'nor are specks of cloud that hide the green pixels, and then the dry ones',
    [[NONE], [(x) => x % 2, (x) => !(x % 2)], [(x) => x % 2, (x) => x % 2], [(x) => x % 2]],
    [[2, undefined]],
  ],
  ['cloud over healthy ground hides no recovery', [[WEST], [NONE, columns(15, SIDE)]], [[1, 2]]],
  ['a recovery may be seen half at a time', [[ALL], [NONE, columns(0, 20)], [NONE, columns(20, SIDE)]], [[1, 3]]],
  [
    'a zone that the scenes partly cover recovers too',
    [ALL, NONE, ALL].map((isDry) => [isDry, columns(16, SIDE)]),
    [
      [1, 2],
      [3, undefined],
    ],
  ],
])('%s', (_, passes, expected) => {
  expect(spans(daily(passes))).toEqual(expected.map(june));
});

test('ground that is never seen again is forgotten after half a year', () => {
  const later = ['2024-11-20', '2024-12-10'].map((day) => observe(day, NONE, WEST));
  expect(spans([observe('2024-06-01', WEST), ...later])).toEqual([['2024-06-01', '2024-12-10']]);
});

test('only the season is judged, and an event ends with it, even across New Year', () => {
  const days = ['2023-10-01', '2023-12-01', '2024-02-01', '2024-12-05'].map((day) => observe(day, ALL));
  expect(spans(days, { season: '11-01/03-31' })).toEqual([
    ['2023-12-01', '2024-04-01'],
    ['2024-12-05', undefined],
  ]);
});

test('what is carried over a year keeps the hidden ground', () => {
  const { carried } = detect([observe('2023-12-30', WEST)]);
  const january = [observe('2024-01-04', WEST, WEST), observe('2024-01-09', NONE)];
  expect(spans(january, {}, carried.get('a'))).toEqual([['2023-12-30', '2024-01-09']]);
});

/** Blocks of some size, which cover about some share of the zone. */
const blotches = fc.tuple(fc.constantFrom(1, 3, 7, 13, 20), fc.nat(100), fc.nat(999)).map(
  ([size, percent, seed]) =>
    (x, y) =>
      texture(0, 100, seed)(Math.floor(x / size), Math.floor(y / size)) < percent,
);

test('under any cloud, a lasting drought gives one alert if enough of it ever shows, and otherwise none', () => {
  fc.assert(
    fc.property(blotches, fc.array(blotches, { minLength: 2, maxLength: 8 }), (isDry, clouds) => {
      const observations = daily([[NONE], ...clouds.map((cloud) => [isDry, cloud])]);
      const first = observations.find(({ ground }) => ground.share >= RULE.share);
      expect(spans(observations)).toEqual(first ? [[first.day, undefined]] : []);
    }),
    { numRuns: 100 },
  );
});
