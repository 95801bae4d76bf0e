import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { VerdigridError } from '@verdigrid/core/errors';
import { boundsOfPoints, planarArea, rectangle } from '@verdigrid/core/geo/polygons';
import { readOutlines } from '@verdigrid/core/outlines/read';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { newFolder } from '#test/folders.ts';
import { openSystem } from '../../packages/core/src/outlines/coordinate-system.ts';
import { WkbReader } from '../../packages/core/src/outlines/wkb.ts';

/** fields.geojson, and what ogr2ogr makes of it: a Shapefile in UCS-2000 with Z, M and CP1251; KML; a GeoPackage in UTM. */
const FILES = unzipSync(readFileSync(join(import.meta.dirname, 'synthetic-fields.zip')));
const shapefile = (stem, change = (text) => text) =>
  Object.fromEntries(
    ['shp', 'shx', 'dbf', 'prj', 'cpg'].map((part) => [`${stem}.${change(part)}`, FILES[`fields.${part}`]]),
  );

function save(files, name = Object.keys(files)[0]) {
  const folder = newFolder();
  for (const [path, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    if (bytes) writeFileSync(join(folder, path), bytes);
  }
  return join(folder, name);
}

function read(source) {
  const notices = [];
  const outlines = readOutlines(source, { field: 'zones', noun: 'zone', notify: (text) => notices.push(text) });
  return { outlines, notices, names: outlines.map(({ properties }) => properties.name) };
}

const feature = (name, geometry) => ({ type: 'Feature', properties: { name }, geometry });
const polygon = (...coordinates) => ({ type: 'Polygon', coordinates });
const NAMES = ['Лан', 'Їжаків яр'];

test.each([
  ['a Shapefile', () => save(shapefile('a'))],
  [
    'a Shapefile by its .DBF',
    () =>
      save(
        shapefile('a', (part) => part.toUpperCase()),
        'a.DBF',
      ),
  ],
  ['a Shapefile with no .shx', () => save({ ...shapefile('a'), 'a.shx': undefined })],
  ['a Shapefile with no .cpg', () => save({ ...shapefile('a'), 'a.cpg': undefined })],
  [
    'every part of a Shapefile',
    () => {
      const stem = save(shapefile('a'), 'a');
      return ['shx', 'shp', 'prj'].map((part) => `${stem}.${part}`);
    },
  ],
  ['a folder', () => save({ ...shapefile('farm/a'), 'item.json': '{"stac_version":"1.0.0","coordinates":[]}' }, '')],
  [
    'a zip from macOS',
    () => save({ 'a.zip': zipSync({ ...shapefile('farm/a'), '__MACOSX/farm/._a.shp': new Uint8Array(9) }) }),
  ],
  ['a zip of a zip', () => save({ 'a.zip': zipSync({ 'b.zip': zipSync(shapefile('a')) }) })],
  ['KML', () => save({ 'a.kml': FILES['fields.kml'] })],
  ['KMZ', () => save({ 'a.kmz': zipSync({ 'doc.kml': FILES['fields.kml'] }) })],
  ['a GeoPackage under another name', () => save({ 'a.geojson': FILES['fields.gpkg'] })],
])('reads %s', (_, source) => {
  const { outlines, names } = read(source());
  expect(names).toEqual(NAMES);
  expect(outlines[0].properties.ha).toBe(1.5);
  expect(outlines.map(({ polygons }) => planarArea(polygons) * 1e4)).toEqual([expect.closeTo(0.96), expect.closeTo(2)]);
  expect(boundsOfPoints(outlines[0].polygons.flat(2))).toEqual(
    [33, 49, 33.01, 49.01].map((edge) => expect.closeTo(edge, 4.7)),
  );
});

test("a DBF's language byte gives its code page, and a deleted record is no feature", () => {
  const dbf = Buffer.from(FILES['fields.dbf']);
  const first = dbf.readUInt16LE(8);
  dbf[29] = 101;
  dbf.set([0x8b, 0xa0, 0xad], first + 1);
  dbf.write('*', first + dbf.readUInt16LE(10));
  expect(read(save({ ...shapefile('a'), 'a.cpg': undefined, 'a.dbf': dbf }))).toMatchObject({
    names: ['Лан'],
    notices: [],
  });
});

test.each([
  ['Поле', '\x8f\xae\xab\xa5'],
  ['Rüti', 'R\x81ti'],
])('a layer that Windows zipped as %s has that title', (title, stored) => {
  const zip = Buffer.from(zipSync(shapefile('STEM')))
    .toString('latin1')
    .replaceAll('STEM', stored);
  expect(read(save({ 'a.zip': Buffer.from(zip, 'latin1') })).outlines[0].layer.title).toBe(title);
});

test('KML may have prefixes, folders, comments, altitudes and spaces after commas', () => {
  const ring = '<k:LinearRing><k:coordinates>30, 50, 9\n31,50,9 31,51,9</k:coordinates></k:LinearRing>';
  const kml = `<k:kml xmlns:k="http://www.opengis.net/kml/2.2"><k:Folder><!-- <k:Placemark> --><k:Placemark id="p1">
    <k:name>A &amp; B</k:name><k:description><![CDATA[<b>wet]]></k:description>
    <k:ExtendedData><k:Data name="label"><k:value>rye</k:value></k:Data></k:ExtendedData>
    <k:MultiGeometry><k:Point><k:coordinates>30,50</k:coordinates></k:Point>
    <k:Polygon><k:outerBoundaryIs>${ring}</k:outerBoundaryIs></k:Polygon></k:MultiGeometry></k:Placemark></k:Folder></k:kml>`;
  const [{ id, properties, polygons }] = read(save({ 'a.kml': kml })).outlines;
  expect([id, properties, planarArea(polygons)]).toEqual([
    '',
    { name: 'A & B', description: '<b>wet', label: 'rye' },
    0.5,
  ]);
});

test('a datum whose shift WKT2 has no place for is warned of', () => {
  const wkt = `GEOGCRS["Pulkovo 1942",DATUM["Pulkovo 1942",ELLIPSOID["Krassowsky 1940",6378245,298.3,LENGTHUNIT["metre",1]]],
    CS[ellipsoidal,2],AXIS["longitude",east],AXIS["latitude",north],ANGLEUNIT["degree",0.0174532925199433]]`;
  const notices = [];
  openSystem({ wkt }, 'a.prj', (text) => notices.push(text));
  expect(notices).toEqual([expect.stringContaining('100 m or more out of place')]);
});

test('a big-endian curved polygon is read as its circle', () => {
  const bytes = Buffer.alloc(66);
  bytes.write('000000000a00000001000000000800000003', 'hex');
  for (const [index, value] of [0, 0, 2, 0, 0, 0].entries()) bytes.writeDoubleBE(value, 18 + 8 * index);
  expect(planarArea([new WkbReader('a').read(bytes).coordinates])).toBeCloseTo(Math.PI, 2);
});

test('a bare NaN is an empty value, and text that says NaN is kept', () => {
  const text = JSON.stringify({ ...feature('"NaN', polygon(rectangle([0, 0, 1, 1]))), id: 7 }).replace(':7', ':NaN');
  expect(read(save({ 'a.json': text })).outlines).toMatchObject([{ id: '', properties: { name: '"NaN' } }]);
});

test('thousands of points and empty features take one line to report', () => {
  const wells = new Array(3000).fill(feature('Well', { type: 'Point', coordinates: [0, 0] }));
  const features = [
    feature('Bare', null),
    feature('Stub', polygon([])),
    ...wells,
    feature('Field', polygon(rectangle([0, 0, 1, 1]))),
  ];
  expect(read({ type: 'FeatureCollection', features })).toMatchObject({
    names: ['Field'],
    notices: [expect.stringMatching(/left out 3,002 features .*: Bare, Stub, Well, Well, Well…$/)],
  });
});

describe('a ring', () => {
  const ring = (text) => text.split(' ').map((point) => [...point].map(Number));

  test.each([
    ['between its vertices', '00 22 20 02 00'],
    ['at a vertex', '00 11 22 20 11 02 00'],
  ])('that crosses itself %s has both its lobes', (_, text) => {
    const { outlines, notices } = read(polygon(ring(text)));
    expect(outlines[0].polygons.map((lobe) => planarArea([lobe]))).toEqual([1, 1]);
    expect(notices).toEqual([expect.stringContaining('repaired 1 self-crossing outline')]);
  });

  test('that only touches itself, or repeats a point, is left as it is', () => {
    const touching = ring('00 20 20 12 32 20 40 44 04 00');
    expect(read(polygon(touching))).toMatchObject({ outlines: [{ polygons: [[touching]] }], notices: [] });
  });
});

test.each([
  [{ ...shapefile('a'), 'a.prj': undefined }, /look projected.*\.prj file/],
  [{ ...shapefile('a'), 'a.prj': 'PROJCS["Local"]' }, 'coordinate system ("Local") is not supported'],
  [{ ...shapefile('a'), 'a.shp': FILES['fields.shp'].subarray(0, -9) }, 'cut short'],
  [{ 'a.dbf': FILES['fields.dbf'] }, 'Put its .shp file beside it'],
  [{ 'a.kml': FILES['fields.kml'].subarray(0, -30) }, 'cut short'],
  [{ 'a.zip': zipSync({ 'notes.txt': Uint8Array.of(65) }) }, 'holds no file of outlines'],
  [{ 'a.kml': new Uint8Array(0) }, 'is empty. Export'],
  [{ 'a.shp': '%PDF-1.7' }, 'is a PDF document'],
  [{ 'a.json': JSON.stringify(polygon(rectangle([3e5, 5e6, 4e5, 6e6]))) }, /look projected.*"crs" member/],
])('refuses with the cause: %#', (files, message) => {
  expect(() => read(save(files))).toThrow(message);
});

test('a zip that would unpack past the limit is refused before it is unpacked', () => {
  const zip = Buffer.from(zipSync({ 'doc.kml': FILES['fields.kml'] }));
  zip.writeUInt32LE(2 ** 28 + 1, zip.indexOf('PK\x01\x02') + 24);
  expect(() => read(save({ 'a.kmz': zip }))).toThrow('limit');
});

test.each(['shp', 'shx', 'dbf', 'prj', 'kml', 'gpkg', 'geojson', 'zip'])(
  'a damaged .%s is read, or ends in an error that names it',
  (extension) => {
    const whole = FILES[`fields.${extension}`] ?? zipSync(shapefile('a'));
    const path = save(shapefile('a'), `a.${extension}`);
    // Most of a GeoPackage is padding.
    const offsets = [...whole.keys()].filter((offset) => whole.length < 9000 || whole[offset] !== 0);
    const offset = fc.nat(offsets.length - 1).map((index) => offsets[index]);
    const edits = fc.array(fc.tuple(offset, fc.oneof(fc.nat(255), fc.constantFrom(0, 127, 255))), { maxLength: 6 });
    let refused = 0;
    const property = fc.property(edits, fc.option(offset, { freq: 2 }), (changes, end) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of changes) bytes[at] = value;
      writeFileSync(path, bytes.subarray(0, end ?? undefined));
      try {
        read(path);
      } catch (error) {
        refused++;
        expect(error).toBeInstanceOf(VerdigridError);
        expect(error.message).toContain(join(dirname(path), 'a.'));
      }
    });
    fc.assert(property, { seed: 14, numRuns: 80 });
    expect(refused).toBeGreaterThan(20);
  },
);
