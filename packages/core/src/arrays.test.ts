import { expect, test } from 'vitest';
import { range } from './arrays.ts';

test('a range without an end throws, and does not fill the memory', () => {
  expect([range(2, 5), range(5, 2), range(0, Number.NaN)]).toEqual([[2, 3, 4], [], []]);
  expect(() => range(0, Infinity)).toThrow(RangeError);
});
