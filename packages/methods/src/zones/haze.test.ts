import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hazeEvidence, markHaze } from './haze.ts';
import type { ZoneRow } from './zone-row.ts';

const row = (day: number, [blue, red]: readonly [number, number], more = {}): ZoneRow => ({
  zone: 'field',
  name: 'field',
  datetime: new Date(Date.UTC(2024, 3, day)).toISOString(),
  product: 'ndvi',
  collection: 'scenes',
  valid_share: 1,
  valid_ha: 1,
  mean: 0.5,
  blue,
  red,
  ...more,
});
const marks = (rows: ZoneRow[]) => markHaze(rows).map(({ hazy }) => hazy);
const series = (...colours: (readonly [number, number])[]) => colours.map((colour, i) => row(5 * i, colour));

const LEAVES = [0.03, 0.03] as const;
/** With 0.05 of white light added. */
const VEILED = [0.08, 0.08] as const;

test('a veil is hazy, on a first date and on several in a row too', () => {
  expect(marks(series(LEAVES, VEILED, VEILED, LEAVES))).toEqual([false, true, true, false]);
  expect(marks(series(VEILED, LEAVES))).toEqual([true, false]);
});

test.each([
  ['ripening and harvest', series(LEAVES, [0.045, 0.1], [0.075, 0.14], [0.12, 0.25])],
  ['pale soil that a drought bares', series(LEAVES, [0.09, 0.125], [0.15, 0.22])],
  ['white sand', series([0.4, 0.5], [0.41, 0.5], [0.4, 0.49])],
  ['reflectance at the top of the atmosphere', series([0.1, 0.07], [0.11, 0.075], [0.1, 0.09])],
  ['clear ground after a shadow', series([0.005, 0.005], LEAVES)],
  ['a lone date', series(VEILED)],
  ['a date beside another sensor', [row(0, LEAVES, { collection: 'other' }), row(5, VEILED)]],
  ['a date beside a dark corner', [row(0, LEAVES, { valid_ha: 0.1 }), row(5, VEILED)]],
  ['a date long after the last', [row(0, LEAVES), row(61, VEILED)]],
])('%s is not hazy', (_, rows) => expect(marks(rows)).not.toContain(true));

test('marks depend neither on the order of the rows, nor on which dates are asked for', () => {
  const reflectance = fc.integer({ min: 0, max: 15 }).map((percent) => percent / 100);
  const looks = fc.tuple(fc.integer({ min: 0, max: 300 }), fc.tuple(reflectance, reflectance));
  const property = fc.property(fc.array(looks, { minLength: 1, maxLength: 20 }), (given) => {
    const rows = given.map(([day, colour]) => row(day, colour));
    expect(marks(rows.toReversed()).reverse()).toEqual(marks(rows));
    const asked = rows.slice(0, 2);
    const { from = '', to = '' } = hazeEvidence(asked)?.interval ?? {};
    const evidence = rows.filter(({ datetime }) => datetime >= from && datetime <= to);
    expect(markHaze(asked, evidence)).toEqual(markHaze(rows).slice(0, 2));
  });
  fc.assert(property, { seed: 1 });
});
