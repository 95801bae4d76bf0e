import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { fileKind } from './file-kind.ts';
import { decodeJson } from './text.ts';

const bytes = (text) => Buffer.from(text, 'latin1');

test.each([
  ['a PDF document', bytes('%PDF-1.7\n')],
  ['an HDF4 file', bytes('\x0e\x03\x13\x01\0\x10')],
  ['an HDF5 or NetCDF-4 file', bytes('\x89HDF\r\n\x1a\n\0')],
  ['a NetCDF file', bytes('CDF\x01\0\0')],
  ['a 7z archive', bytes("7z\xbc\xaf'\x1c")],
  ['a RAR archive', bytes('Rar!\x1a\x07\x01\0')],
  ['a PNG picture', bytes('\x89PNG\r\n\x1a\n')],
  ['a Shapefile', bytes("\0\0'\n\0\0")],
  ['a GeoPackage', bytes(`${'SQLite format 3'.padEnd(68, '\0')}GPKG`)],
  ['a gzip file', gzipSync('{}')],
  ['blank at its start', Buffer.alloc(2000)],
  ['an HTML page', bytes('\n<!DOCTYPE html>\n<title>Log in</title>')],
  ['a KML file', Buffer.from('\ufeff<?xml version="1.0"?>\n<kml xmlns="">', 'utf16le')],
  ['an XML document', bytes('<?xml version="1.0"?><Error/>')],
])('in place of JSON, names %s', (description, file) => {
  expect(() => decodeJson(file, 'a.json')).toThrow(`a.json is ${description}`);
});

test.each(['MMI,lai\n1,2', 'II;III', 'PAR1,PAR2', 'LASF,plot', '{"a": "<html>"}', ''])('takes %j for text', (text) => {
  expect([fileKind(bytes(text)), fileKind(Buffer.from(text, 'utf16le'))]).toEqual([undefined, undefined]);
});
