import { LRUCache } from 'lru-cache';

/** Gives the kept value, or loads it. Callers that ask at the same time share one load, and a failure is not kept. */
export type Cache<Value> = (key: string, load: () => Promise<Value>) => Promise<Value>;

/** Keeps the most recently used values, up to a total size. By default, each counts as 1. */
export function newCache<Value extends object>(
  maxSize: number,
  weigh: (value: Value) => number = () => 1,
): Cache<Value> {
  const cache = new LRUCache<string, Value, () => Promise<Value>>({
    maxSize,
    sizeCalculation: (value) => weigh(value),
    // A load that is pushed out before it ends must still answer its caller.
    ignoreFetchAbort: true,
    fetchMethod: (_key, _stale, { context: load }) => load(),
  });
  return (key, load) => cache.forceFetch(key, { context: load });
}
