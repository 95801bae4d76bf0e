// Providers publish a reprocessed scene under a new id, so both versions can be in a catalog. Only the later one counts:
// what it masks as cloud must not be filled in from the earlier.

import { at, groupBy } from '@verdigrid/core/arrays';
import { PASS_MS } from '@verdigrid/core/days';
import { unwrapBounds } from '@verdigrid/core/geo/antimeridian';
import type { Bounds } from '@verdigrid/core/geo/grid';
import type { IndexEntry } from './entries.ts';

/** Of a box's side. Two versions' footprints differ a little. The two parts of a split datastrip differ by more. */
const EDGE_TOLERANCE = 0.05;

function isSameGround(a: Bounds, b: Bounds): boolean {
  const [first, second] = [unwrapBounds(a), unwrapBounds(b)];
  const sides = [first[2] - first[0], first[3] - first[1]];
  return first.every((edge, i) => Math.abs(edge - at(second, i)) <= EDGE_TOLERANCE * at(sides, i % 2));
}

function supersedes(later: IndexEntry, earlier: IndexEntry): boolean {
  const isLater = Boolean(earlier.version) && (later.version ?? '') > (earlier.version ?? '');
  return isLater && isSameGround(earlier.bbox, later.bbox);
}

/** For each scene that has been superseded, the products that a later version has too. `entries` are newest first. */
export function findSuperseded(entries: readonly IndexEntry[]): Map<IndexEntry, string[]> {
  const found = new Map<IndexEntry, string[]>();
  const scenes = entries.filter(({ kind, version }) => !kind && version);
  for (const series of groupBy(
    scenes,
    ({ collection, platform, cell }) => `${collection} ${platform} ${cell}`,
  ).values()) {
    const times = series.map(({ datetime }) => Date.parse(datetime));
    for (const [index, scene] of series.entries()) {
      for (let next = index + 1; next < series.length && at(times, index) - at(times, next) < PASS_MS; next++) {
        const other = at(series, next);
        const [later, earlier] = supersedes(scene, other)
          ? [scene, other]
          : supersedes(other, scene)
            ? [other, scene]
            : [];
        if (later && earlier) found.set(earlier, [...(found.get(earlier) ?? []), ...later.products]);
      }
    }
  }
  return found;
}
