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

test('a younger loan leaves room for what an older one expects, and the oldest always has room', () => {
  let calls = 0;
  const memory = new SharedMemory(100, () => calls++);
  const [older, younger] = [memory.borrow(), memory.borrow()];
  older.take(30);
  younger.take(30);
  younger.expect(500);
  expect(younger.hasRoom()).toBe(true);
  older.expect(70);
  expect([older.hasRoom(), younger.hasRoom()]).toEqual([true, false]);
  older.expect(0);
  expect([younger.hasRoom(), calls]).toEqual([true, 3]);
});
