import { at, range, sum } from '../arrays.ts';
import type { Bounds } from './grid.ts';

export type Point = [x: number, y: number];
/** Closed: the last point repeats the first. */
export type Ring = Point[];
/** An outer ring, then its holes. */
export type Polygon = Ring[];

export function rectangle([minX, minY, maxX, maxY]: Bounds): Ring {
  return [
    [minX, minY],
    [maxX, minY],
    [maxX, maxY],
    [minX, maxY],
    [minX, minY],
  ];
}

export function boundsOfPoints(points: Iterable<Point>): Bounds {
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    minX = Math.min(minX, x);
    minY = Math.min(minY, y);
    maxX = Math.max(maxX, x);
    maxY = Math.max(maxY, y);
  }
  return [minX, minY, maxX, maxY];
}

export function mapPoints(polygons: readonly Polygon[], map: (point: Point) => Point): Polygon[] {
  return polygons.map((polygon) => polygon.map((ring) => ring.map(map)));
}

export function closeRing(points: readonly Point[]): Ring {
  const [first, last] = [points[0], points.at(-1)];
  return !first || (first[0] === last?.[0] && first[1] === last[1]) ? [...points] : [...points, first];
}

function between(from: Point, to: Point, share: number): Point {
  return [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share];
}

/** Adds points until no edge is longer than `step`, so that edges keep their course when reprojected. */
export function densify(ring: Ring, step: number): Ring {
  const dense: Ring = [];
  for (const to of ring) {
    const from = dense.at(-1) ?? to;
    const pieces = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / step);
    for (const piece of range(1, pieces)) dense.push(between(from, to, piece / pieces));
    dense.push(to);
  }
  return dense;
}

/** One pass of Sutherland-Hodgman. It keeps what lies at or above `edge` on an axis, or at or below if `side` is -1. */
function clipRing(ring: Ring, axis: 0 | 1, edge: number, side: 1 | -1): Ring {
  const isKept = (point: Point): boolean => (point[axis] - edge) * side >= 0;
  const kept: Ring = [];
  for (let i = 1; i < ring.length; i++) {
    const [from, to] = [at(ring, i - 1), at(ring, i)];
    if (isKept(from) !== isKept(to)) {
      const crossing = between(from, to, (edge - from[axis]) / (to[axis] - from[axis]));
      crossing[axis] = edge;
      kept.push(crossing);
    }
    if (isKept(to)) kept.push(to);
  }
  return closeRing(kept);
}

/** Quick on any number of points. Pieces of a concave ring stay joined by lines along the box, which enclose nothing. */
export function clipToBounds(polygons: readonly Polygon[], [minX, minY, maxX, maxY]: Bounds): Polygon[] {
  const clip = (ring: Ring): Ring =>
    clipRing(clipRing(clipRing(clipRing(ring, 0, minX, 1), 0, maxX, -1), 1, minY, 1), 1, maxY, -1);
  const hasExtent = (ring: Ring): boolean => {
    const bounds = boundsOfPoints(ring);
    return bounds[2] > bounds[0] && bounds[3] > bounds[1];
  };
  return polygons
    .map((polygon) => polygon.map(clip))
    .filter(([outer = []]) => hasExtent(outer))
    .map((polygon) => polygon.filter(hasExtent));
}

/** Positive for a ring that turns from the x axis towards the y axis. */
export function signedArea(ring: Ring): number {
  // From its own first point, or a small ring far from the origin would lose its digits.
  const [x0, y0] = ring[0] ?? [0, 0];
  let twice = 0;
  for (let i = 1; i < ring.length; i++) {
    const [from, to] = [at(ring, i - 1), at(ring, i)];
    twice += (from[0] - x0) * (to[1] - y0) - (to[0] - x0) * (from[1] - y0);
  }
  return twice / 2;
}

const ringArea = (ring: Ring): number => Math.abs(signedArea(ring));

/** In the square of the coordinates' unit. */
export function planarArea(polygons: readonly Polygon[]): number {
  return sum(polygons.map(([outer = [], ...holes]) => ringArea(outer) - sum(holes.map(ringArea))));
}

/** 1 if the point lies to the left of the line, -1 if to the right, and 0 if on it. */
export function sideOfLine(from: Point, to: Point, [x, y]: Point): number {
  return Math.sign((to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0]));
}

/** Whether a ray from the point to the east crosses the edge. */
export function isWestOf(point: Point, from: Point, to: Point): boolean {
  return from[1] > point[1] !== to[1] > point[1] && sideOfLine(from, to, point) === (to[1] > from[1] ? 1 : -1);
}

/** By the even-odd rule, so holes may be among the rings. A point on an edge may count either way. */
export function encloses(rings: readonly Ring[], point: Point): boolean {
  let isInside = false;
  for (const ring of rings)
    for (let i = 1; i < ring.length; i++) if (isWestOf(point, at(ring, i - 1), at(ring, i))) isInside = !isInside;
  return isInside;
}
