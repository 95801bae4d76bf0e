import { parseShp } from 'shpjs';
import { at } from '../arrays.ts';
import { boundsOfPoints, encloses, type Polygon, type Ring, signedArea } from '../geo/polygons.ts';
import { decodeOrGuess } from '../input/code-pages.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { readDbf } from './dbf.ts';
import type { Notify, OutlineLayer } from './layer.ts';

const HEADER = { length: 24, shapeType: 32, size: 100 };
/** From the start of a record. Lengths count 16-bit words. */
const RECORD = { length: 4, shapeType: 8, parts: 44, points: 48, partStarts: 52 };
const INDEX_ENTRY_BYTES = 8;
/** With Z they are 10 more, and with M 20 more. Both follow the plain coordinates. */
const SHAPE = { none: 0, line: 3, polygon: 5 };

/** A file beside the .shp, by its extension. */
export type Sidecars = (extension: string) => Buffer | undefined;

/** An edited file may have gaps between its records, which only the .shx shows. */
function findRecords(shp: Buffer, shx: Buffer | undefined, name: string): Buffer[] {
  const end = shp.readUInt32BE(HEADER.length) * 2;
  if (!shx && end > shp.length) throw new Error('it is cut short');
  const records: Buffer[] = [];
  let next = HEADER.size;
  for (let entry = HEADER.size; shx ? entry < shx.length : next < end; entry += INDEX_ENTRY_BYTES) {
    const start = shx ? shx.readUInt32BE(entry) * 2 : next;
    next = start + RECORD.shapeType + shp.readUInt32BE(start + RECORD.length) * 2;
    if (next > shp.length) throw new Error('it is cut short');
    if (records.push(shp.subarray(start, next)) > LIMITS.zones)
      enforceLimit(`${name}: features`, records.length, LIMITS.zones, 'Split the file.');
  }
  return records;
}

function shapeType(record: Buffer): number {
  return record.length > RECORD.shapeType ? record.readUInt32LE(RECORD.shapeType) % 10 : SHAPE.none;
}

/** shpjs trusts a record's counts. */
function countPoints(record: Buffer): number {
  const points = record.readUInt32LE(RECORD.points);
  for (let part = record.readUInt32LE(RECORD.parts) - 1, end = points; part >= 0; part--) {
    const start = record.readUInt32LE(RECORD.partStarts + 4 * part);
    if (start > end) throw new Error("a shape's parts are out of order");
    end = start;
  }
  return points;
}

/** Read as lines, which are laid out alike: shpjs gives holes to rings by their boxes alone, and drops those left over. */
function readRings(shp: Buffer, records: Buffer[], name: string): Ring[][] {
  const points = records.reduce((total, record) => total + countPoints(record), 0);
  enforceLimit(`${name}: polygon vertices`, points, LIMITS.outlineVertices, 'Simplify the outlines.');
  const bytes = records.reduce((total, record) => total + record.length, 0);
  if (bytes > shp.length) throw new Error('its shapes overlap in the file');
  const lines = Buffer.concat([shp.subarray(0, HEADER.size), ...records]);
  lines.writeUInt32LE(SHAPE.line, HEADER.shapeType);
  const shapes = parseShp(lines) as (
    | { type: 'LineString'; coordinates: Ring }
    | { type: 'MultiLineString'; coordinates: Ring[] }
    | null
  )[];
  return shapes.map((shape) => (shape?.type === 'LineString' ? [shape.coordinates] : (shape?.coordinates ?? [])));
}

/** By two of three vertices, since a hole may touch its outer ring. */
function surrounds(outer: Ring, ring: Ring): boolean {
  const votes = [0, 1, 2].filter((third) => encloses([outer], at(ring, Math.floor((third * (ring.length - 1)) / 3))));
  return votes.length >= 2;
}

/** A ring is a hole of the smallest outer ring around it that turns the other way. Some writers reverse them all. */
function nestRings(rings: Ring[]): Polygon[] {
  const largestFirst = rings
    .map((ring) => ({ ring, area: signedArea(ring), box: boundsOfPoints(ring), holes: [] as Ring[] }))
    .sort((a, b) => Math.abs(b.area) - Math.abs(a.area));
  const outers: Record<'clockwise' | 'anticlockwise', typeof largestFirst> = { clockwise: [], anticlockwise: [] };
  for (const part of largestFirst) {
    const { ring, area, box } = part;
    const [same, opposite] =
      area < 0 ? [outers.clockwise, outers.anticlockwise] : [outers.anticlockwise, outers.clockwise];
    const parent = opposite.findLast(
      ({ ring: outer, box: [west, south, east, north] }) =>
        west <= box[0] && south <= box[1] && east >= box[2] && north >= box[3] && surrounds(outer, ring),
    );
    if (parent) parent.holes.push(ring);
    else same.push(part);
  }
  return [...outers.clockwise, ...outers.anticlockwise].map(({ ring, holes }) => [ring, ...holes]);
}

export function readShapefile(shp: Buffer, sidecar: Sidecars, name: string, notify: Notify): OutlineLayer {
  const text = (extension: string): string =>
    decodeOrGuess(sidecar(extension) ?? Buffer.of(), `${name}: its ${extension}`).text.trim();
  const records = findRecords(shp, sidecar('.shx'), name);
  const dbf = sidecar('.dbf');
  if (!dbf) notify(`Warning: ${name} has no .dbf beside it, so its features have no names.`);
  const rows = dbf ? readDbf(dbf, text('.cpg'), name, notify) : records.map(() => ({}));
  if (rows.length !== records.length)
    throw new Error(`it has ${records.length} shapes, but its .dbf has ${rows.length} rows`);

  const polygons = records.filter((record) => shapeType(record) === SHAPE.polygon);
  const rings = readRings(shp, polygons, name).values();
  const features = records.flatMap((record, index) => {
    const [type, properties] = [shapeType(record), rows[index]];
    const geometry =
      type === SHAPE.polygon
        ? { type: 'MultiPolygon', coordinates: nestRings((rings.next().value ?? []).filter((ring) => ring.length > 2)) }
        : type !== SHAPE.none && { type: type === SHAPE.line ? 'LineString' : 'Point' };
    return properties ? [{ properties, geometry }] : [];
  });
  const wkt = text('.prj');
  return { name, format: 'Shapefile', system: wkt ? { wkt } : undefined, features };
}
