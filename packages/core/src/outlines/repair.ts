// Rings that cross themselves, as two swapped corners make them.

import * as polyclip from 'polyclip-ts';
import { at } from '../arrays.ts';
import type { Bounds } from '../geo/grid.ts';
import { boundsOfPoints, type Point, type Polygon, planarArea, type Ring } from '../geo/polygons.ts';
import { enforceLimit, LIMITS } from '../limits.ts';

const EDGES_IN_A_LEAF = 8;
/** A repair that changes the area by less than this share is not worth a new outline. */
const SAME_AREA = 1e-6;

/** A run of edges, from point `first` to point `last`. */
interface Run {
  first: number;
  last: number;
  box: Bounds;
  halves?: [Run, Run];
}

function toRuns(ring: Ring, first: number, last: number): Run {
  if (last - first <= EDGES_IN_A_LEAF) return { first, last, box: boundsOfPoints(ring.slice(first, last + 1)) };
  const middle = (first + last) >> 1;
  const halves: [Run, Run] = [toRuns(ring, first, middle), toRuns(ring, middle, last)];
  const corners = halves.flatMap(({ box }): Point[] => [
    [box[0], box[1]],
    [box[2], box[3]],
  ]);
  return { first, last, box: boundsOfPoints(corners), halves };
}

/** 1 if `point` is left of the line, -1 if right, and 0 if on it. */
function side(from: Point, to: Point, point: Point): number {
  return Math.sign((to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0]));
}

/** Whether they cross or touch. Edges along one line do neither. */
function edgesMeet(a: Point, b: Point, c: Point, d: Point): boolean {
  return side(a, b, c) !== side(a, b, d) && side(c, d, a) !== side(c, d, b);
}

/** Of edges that are not neighbours. Only runs whose boxes meet are compared, so an ordinary ring takes linear time. */
function countMeetings(points: Ring, name: string): number {
  const ring = points.filter(([x, y], i) => x !== points[i - 1]?.[0] || y !== points[i - 1]?.[1]);
  const edges = ring.length - 1;
  let meetings = 0;
  const compare = (a: Run, b: Run): void => {
    if (a.box[0] > b.box[2] || b.box[0] > a.box[2] || a.box[1] > b.box[3] || b.box[1] > a.box[3]) return;
    if (a.halves || b.halves) {
      for (const one of a.halves ?? [a])
        for (const other of b.halves ?? [b]) if (one.first <= other.first) compare(one, other);
      return;
    }
    for (let i = a.first; i < a.last; i++)
      for (let j = Math.max(b.first, i + 2); j < Math.min(b.last, i + edges - 1); j++)
        if (edgesMeet(at(ring, i), at(ring, i + 1), at(ring, j), at(ring, j + 1))) meetings++;
    enforceLimit(`${name}: places where a ring crosses itself`, meetings, LIMITS.ringCrossings, 'Redraw it.');
  };
  const whole = toRuns(ring, 0, edges);
  compare(whole, whole);
  return meetings;
}

/** Polygons that cover every lobe, or nothing if the polygon is sound. */
export function repairPolygon(polygon: Polygon, name: string): Polygon[] | undefined {
  if (!polygon.some((ring) => countMeetings(ring, name) > 0)) return undefined;
  const repaired = polyclip.union(polygon);
  // A ring may cross itself at a vertex, or only touch itself there. The area tells which.
  const area = planarArea(repaired);
  return Math.abs(area - planarArea([polygon])) > SAME_AREA * area ? repaired : undefined;
}
