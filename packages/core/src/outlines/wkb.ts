// Geometry as well-known binary, with the curves that cadastres use.

import { at, range } from '../arrays.ts';
import type { Point, Ring } from '../geo/polygons.ts';
import { enforceLimit, LIMITS } from '../limits.ts';

const TYPE = { point: 1, line: 2, polygon: 3, arcs: 8, compoundCurve: 9, curvePolygon: 10, triangle: 17 };
/** Multi-geometries of each kind, collections, and surfaces of patches. */
const COLLECTIONS = [4, 5, 6, 7, 11, 12, 15, 16];
const ARC_STEP_RADIANS = Math.PI / 90;
const FULL_TURN = 2 * Math.PI;

type Shape =
  | { type: 'Point' }
  | { type: 'LineString'; coordinates: Ring }
  | { type: 'Polygon'; coordinates: Ring[] }
  | { type: 'GeometryCollection'; geometries: Shape[] };

/** The points after `start` on the circle through all three. */
function alongArc(start: Point, middle: Point, end: Point): Point[] {
  const [ax, ay, bx, by] = [middle[0] - start[0], middle[1] - start[1], end[0] - start[0], end[1] - start[1]];
  const [cross, a2, b2] = [2 * (ax * by - ay * bx), ax * ax + ay * ay, bx * bx + by * by];
  // An arc that ends where it starts is a whole circle, with its middle point opposite.
  if (b2 > 0 && Math.abs(cross) < 1e-9 * b2) return [middle, end];
  const [cx, cy] = b2 === 0 ? [ax / 2, ay / 2] : [(by * a2 - ay * b2) / cross, (ax * b2 - bx * a2) / cross];
  const from = Math.atan2(-cy, -cx);
  const anticlockwise = (Math.atan2(by - cy, bx - cx) - from + FULL_TURN) % FULL_TURN || FULL_TURN;
  const sweep = cross < 0 ? anticlockwise - FULL_TURN : anticlockwise;
  const [steps, radius] = [Math.ceil(Math.abs(sweep) / ARC_STEP_RADIANS), Math.hypot(cx, cy)];
  const between = range(1, steps).map((step): Point => {
    const angle = from + (sweep * step) / steps;
    return [start[0] + cx + radius * Math.cos(angle), start[1] + cy + radius * Math.sin(angle)];
  });
  return [...between, end];
}

/** Reads a file's geometries, and holds them all together to the limit on vertices. */
export class WkbReader {
  readonly #name: string;
  #view: DataView = new DataView(new ArrayBuffer(0));
  #offset = 0;
  #vertices = 0;

  constructor(name: string) {
    this.#name = name;
  }

  read(bytes: Uint8Array): Shape {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#offset = 0;
    return this.#shape(0);
  }

  /** Gives the offset of what it passes. */
  #advance(bytes: number): number {
    this.#offset += bytes;
    if (this.#offset > this.#view.byteLength) throw new Error('a geometry is cut short');
    return this.#offset - bytes;
  }

  #counted(points: Point[]): Point[] {
    this.#vertices += points.length;
    enforceLimit(`${this.#name}: polygon vertices`, this.#vertices, LIMITS.outlineVertices, 'Simplify the outlines.');
    return points;
  }

  #shape(depth: number): Shape {
    if (depth > LIMITS.jsonDepth) throw new Error('a geometry is nested too deep');
    const isLittleEndian = this.#view.getUint8(this.#advance(1)) === 1;
    const integer = (): number => this.#view.getUint32(this.#advance(4), isLittleEndian);
    const code = integer();
    // ISO adds 1000 for Z, 2000 for M and 3000 for both. Older writers set the top two bits.
    const [type, thousands] = [(code & 0xffff) % 1000, Math.floor((code & 0xffff) / 1000)];
    const pointBytes = 8 * (2 + Math.ceil(thousands / 2) + (code >>> 31) + ((code >>> 30) & 1));
    const list = <T>(element: () => T): T[] => {
      const elements: T[] = [];
      for (let left = integer(); left > 0; left--) elements.push(element());
      return elements;
    };
    const point = (): Point => {
      const start = this.#advance(pointBytes);
      return [this.#view.getFloat64(start, isLittleEndian), this.#view.getFloat64(start + 8, isLittleEndian)];
    };
    const line = (): Ring => this.#counted(list(point));
    const curve = (): Ring => {
      const part = this.#shape(depth + 1);
      if (part.type !== 'LineString') throw new Error(`a curve holds a ${part.type}`);
      return part.coordinates;
    };

    if (COLLECTIONS.includes(type))
      return { type: 'GeometryCollection', geometries: list(() => this.#shape(depth + 1)) };
    switch (type) {
      case TYPE.point:
        point();
        return { type: 'Point' };
      case TYPE.line:
        return { type: 'LineString', coordinates: line() };
      case TYPE.polygon:
      case TYPE.triangle:
        return { type: 'Polygon', coordinates: list(line) };
      case TYPE.arcs: {
        const coordinates = line().flatMap((end, i, points) => {
          if (i === 0) return [end];
          return i % 2 === 1 ? [] : this.#counted(alongArc(at(points, i - 2), at(points, i - 1), end));
        });
        return { type: 'LineString', coordinates };
      }
      case TYPE.compoundCurve:
        return { type: 'LineString', coordinates: list(curve).flat() };
      case TYPE.curvePolygon:
        return { type: 'Polygon', coordinates: list(curve) };
      default:
        throw new Error(`a geometry has the unknown type ${code}`);
    }
  }
}
