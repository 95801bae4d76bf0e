import { expect, test } from 'vitest';
import { recogniseKind } from './kinds.ts';

test.each([
  ['Winter wheat', 'wheat'],
  ['озима ПШЕНИЦЯ', 'wheat'],
  ['winter_wheat', 'wheat'],
  ['Хвойний ліс', 'coniferous'],
  ['buckwheat', undefined],
  ['Wheatgrass', undefined],
  ['non-wheat', undefined],
  ['не пшениця', undefined],
  ['Sandy meadow', undefined],
])('the class %s is of the kind %s', (title, kind) => {
  expect(recogniseKind(title)).toBe(kind);
});
