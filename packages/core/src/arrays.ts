/** An element that the caller knows to be there. */
export function at<T>(values: ArrayLike<T>, index: number): T {
  const value = values[index];
  if (value === undefined) throw new RangeError(`No element ${index} among ${values.length}`);
  return value;
}

/** The integers from `start` up to, but not including, `end`. */
export function range(start: number, end: number): number[] {
  // A loop, since `Array.from` takes many times as long, and this runs for each zone and edge.
  const integers = new Array<number>(end > start ? Math.floor(end - start) : 0);
  for (let i = 0; i < integers.length; i++) integers[i] = start + i;
  return integers;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Over the length of `a`. A plain loop, since it runs for each pixel. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] ?? 0) * (b[i] ?? 0);
  return total;
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** NaN for no values. */
export function median(values: ArrayLike<number>): number {
  const sorted = new Float64Array(values).sort();
  return ((sorted[(values.length - 1) >> 1] ?? Number.NaN) + (sorted[values.length >> 1] ?? Number.NaN)) / 2;
}

/** The least and the greatest. */
export function extent(values: Iterable<number>): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of values) {
    least = Math.min(least, value);
    greatest = Math.max(greatest, value);
  }
  return [least, greatest];
}

export function unique<T>(values: Iterable<T>): T[] {
  return [...new Set(values)];
}

/** Of a table that is written out in the source, so that its keys are known, and are at least one. */
export function knownKeys<Table extends object>(table: Table): [keyof Table & string] {
  return Object.keys(table) as [keyof Table & string];
}

/** As Map.groupBy, which Node 20 lacks. */
export function groupBy<T, Key>(values: Iterable<T>, toKey: (value: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const value of values) {
    const key = toKey(value);
    const group = groups.get(key);
    if (group) group.push(value);
    else groups.set(key, [value]);
  }
  return groups;
}

/** The index of the first equal value, after adding it if there is none. */
export function intern<T>(values: T[], value: T, isSame: (a: T, b: T) => boolean = Object.is): number {
  const index = values.findIndex((other) => isSame(other, value));
  return index >= 0 ? index : values.push(value) - 1;
}
