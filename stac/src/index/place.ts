// The box or geometry of a search, made ready to be held against many footprints. Touching counts as meeting.
import { at } from '@verdigrid/core/arrays';
import { splitBounds } from '@verdigrid/core/geo/antimeridian';
import type { Bounds } from '@verdigrid/core/geo/grid';
import {
  boundsOfPoints,
  encloses,
  isWestOf,
  type Point,
  type Ring,
  rectangle,
  sideOfLine,
} from '@verdigrid/core/geo/polygons';
import Flatbush from 'flatbush';
import type { Geometry, Position } from 'geojson';

/** A point is an edge of no length. */
interface Edge {
  from: Point;
  to: Point;
  /** The same for all edges of one polygon. Absent for points and lines. */
  polygon?: object | undefined;
}

function edgesAlong(positions: readonly Position[], polygon?: object): Edge[] {
  const points = positions.map(([x = 0, y = 0]): Point => [x, y]);
  return points.slice(Math.min(1, points.length - 1)).map((to, index) => ({ from: at(points, index), to, polygon }));
}

function edgesOf(geometry: Geometry): Edge[] {
  const around = (rings: Position[][]): Edge[] => rings.flatMap((ring) => edgesAlong(ring, rings));
  switch (geometry.type) {
    case 'Point':
      return edgesAlong([geometry.coordinates]);
    case 'MultiPoint':
      return geometry.coordinates.flatMap((point) => edgesAlong([point]));
    case 'LineString':
      return edgesAlong(geometry.coordinates);
    case 'MultiLineString':
      return geometry.coordinates.flatMap((line) => edgesAlong(line));
    case 'Polygon':
      return around(geometry.coordinates);
    case 'MultiPolygon':
      return geometry.coordinates.flatMap(around);
    default:
      return geometry.geometries.flatMap(edgesOf);
  }
}

/** For edges whose boxes overlap, which settles those that lie on one line. */
function cross(from: Point, to: Point, other: Edge): boolean {
  return (
    sideOfLine(from, to, other.from) * sideOfLine(from, to, other.to) <= 0 &&
    sideOfLine(other.from, other.to, from) * sideOfLine(other.from, other.to, to) <= 0
  );
}

export function boxGeometry(bounds: Bounds): Geometry {
  return { type: 'MultiPolygon', coordinates: splitBounds(bounds).map((box) => [rectangle(box)]) };
}

export class Place {
  readonly #edges: Edge[];
  readonly #tree: Flatbush;

  constructor(geometry: Geometry) {
    this.#edges = edgesOf(geometry);
    this.#tree = new Flatbush(this.#edges.length);
    for (const { from, to } of this.#edges) this.#tree.add(...boundsOfPoints([from, to]));
    this.#tree.finish();
  }

  #edgesIn(box: Bounds): Edge[] {
    return this.#tree.search(...box).map((index) => at(this.#edges, index));
  }

  #holds(point: Point): boolean {
    const around = new Set<object>();
    for (const { from, to, polygon } of this.#edgesIn([point[0], point[1], Infinity, point[1]]))
      if (polygon && isWestOf(point, from, to) && !around.delete(polygon)) around.add(polygon);
    return around.size > 0;
  }

  /** Whether it meets a footprint that has this box. Nothing, if the box alone cannot tell. */
  meetsAllIn(box: Bounds): boolean | undefined {
    const isPlain = box[0] <= box[2] && this.#tree.search(...box).length === 0;
    return isPlain ? this.#holds([box[0], box[1]]) : undefined;
  }

  meets(rings: readonly Ring[]): boolean {
    const touches = (ring: Ring): boolean =>
      ring.some((to, index) => {
        const from = ring[index - 1] ?? to;
        return this.#edgesIn(boundsOfPoints([from, to])).some((edge) => cross(from, to, edge));
      });
    return rings.some(
      (ring) =>
        this.#holds(at(ring, 0)) ||
        this.#edgesIn(boundsOfPoints(ring)).some(({ from }) => encloses(rings, from)) ||
        touches(ring),
    );
  }
}
