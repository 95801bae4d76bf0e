import { expect, test } from 'vitest';
import { SharedMemory } from './shared-memory.ts';

test('an arena serves the next pool once it is closed, and never while it is lent', () => {
  const [first, second, third] = [new SharedMemory(), new SharedMemory(), new SharedMemory()];
  const loan = first.borrow();
  const { buffer } = loan.take(8);
  first.close();
  expect(second.borrow().take(8).buffer === buffer).toBe(false);
  loan.release();
  first.close();
  expect(third.borrow().take(8).buffer === buffer).toBe(true);
});
