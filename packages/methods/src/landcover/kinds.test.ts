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
  ['Sandy meadow', 'not-forest'],
  ['Tree cover', 'forest'],
  ['Ліс', 'forest'],
  ['Mixed woodland', 'forest'],
  ['Deciduous broadleaf forest', 'deciduous'],
  ['Broadleaf crops', 'not-forest'],
  ['Cropland', 'not-forest'],
  ['Соняшник', 'not-forest'],
  ['non-forest', 'not-forest'],
  ['Не ліс', 'not-forest'],
  ['Forest and grassland', undefined],
  ['Лісостеп', undefined],
  ['Needlegrass steppe', 'not-forest'],
  ['Clear-cut forest', undefined],
  ['Дерев’яні будинки', undefined],
  ['Street', undefined],
  ['not cropland', undefined],
])('the class %s is of the kind %s', (title, kind) => {
  expect(recogniseKind(title)).toBe(kind);
});
