// JPEG 2000 files made in memory. OpenJPEG's encoder codes each tile, and they are put together here.

import { createRequire } from 'node:module';
import { range } from '@verdigrid/core/arrays';

const library = await createRequire(import.meta.url)('@cornerstonejs/codec-openjpeg/wasmjs')({ print() {} });
const SOT = Buffer.from('ff90000a', 'hex');

export function bigEndian(bytes, ...values) {
  return Buffer.from(values.map((value) => value.toString(16).padStart(2 * bytes, '0')).join(''), 'hex');
}

export function segment(marker, ...content) {
  const bytes = Buffer.concat(content);
  return Buffer.concat([bigEndian(2, marker, bytes.length + 2), bytes]);
}

/** Moving a tile by whole code-blocks of every level leaves its code as it is. */
const SHIFT = 256;

/**
 * The encoder takes the far corner for the size, and reads the samples from the start of its buffer. It has only as
 * much room for its result, so the tile is moved away from the origin.
 */
function encodeTile([left, top, right, bottom], value, bitsPerSample, isSigned) {
  const encoder = new library.J2KEncoder();
  const frame = { width: right + SHIFT, height: bottom + SHIFT, bitsPerSample, componentCount: 1, isSigned: false };
  const { buffer, byteOffset } = encoder.getDecodedBuffer(frame);
  // Unsigned samples are centred on 0 before they are coded, so signed ones have the same code.
  const bias = isSigned ? 2 ** (bitsPerSample - 1) : 0;
  const samples = range(top, bottom).flatMap((y) => range(left, right).map((x) => value(x, y) + bias));
  new (bitsPerSample > 8 ? Uint16Array : Uint8Array)(buffer, byteOffset, samples.length).set(samples);
  encoder.setImageOffset({ x: left + SHIFT, y: top + SHIFT });
  encoder.setDecompositions(2);
  encoder.encode();
  const stream = Buffer.from(encoder.getEncodedBuffer());
  encoder.delete();
  const start = stream.indexOf(SOT);
  // Past SOC and SIZ; and past SOT and SOD, up to EOC.
  return { coding: stream.subarray(45, start), data: stream.subarray(start + 14, -2) };
}

function spans(start, end, tileStart, size) {
  return range(0, Math.ceil((end - tileStart) / size)).map((index) => [
    Math.max(start, tileStart + index * size),
    Math.min(end, tileStart + (index + 1) * size),
  ]);
}

/**
 * A lossless codestream of one band. `value` is a function of column and row. All tiles' first parts come before
 * their second ones. `padding` lengthens each part by that many comments of 60,000 bytes.
 */
export function codestream({
  value,
  width,
  height = width,
  tile = 32,
  bits = 15,
  isSigned = false,
  start: [left, top] = [0, 0],
  tileStart = [0, 0],
  parts = 1,
  padding = 0,
  hasLengths = false,
}) {
  const [right, bottom] = [left + width, top + height];
  const tiles = spans(top, bottom, tileStart[1], tile).flatMap(([y0, y1]) =>
    spans(left, right, tileStart[0], tile).map(([x0, x1]) =>
      encodeTile([x0, y0, x1, y1], (x, y) => value(x - left, y - top), bits, isSigned),
    ),
  );
  const comments = Array(padding).fill(segment(0xff64, Buffer.alloc(60_000)));
  const stored = range(0, parts).flatMap((part) =>
    tiles.map(({ data }, index) => {
      const share = data.subarray(...[part, part + 1].map((end) => Math.ceil((data.length * end) / parts)));
      const body = Buffer.concat([...comments, bigEndian(2, 0xff93), share]);
      return Buffer.concat([SOT, bigEndian(2, index), bigEndian(4, 12 + body.length), bigEndian(1, part, parts), body]);
    }),
  );
  const sizes = bigEndian(4, right, bottom, left, top, tile, tile, ...tileStart);
  const component = bigEndian(1, (isSigned ? 0x80 : 0) + bits - 1, 1, 1);
  // A part's own header has its tile and its length side by side, as the table does.
  const lengths = hasLengths
    ? [segment(0xff55, bigEndian(1, 0, 0x60), ...stored.map((part) => part.subarray(4, 10)))]
    : [];
  return Buffer.concat([
    bigEndian(2, 0xff4f),
    segment(0xff51, bigEndian(2, 0), sizes, bigEndian(2, 1), component),
    tiles[0].coding,
    ...lengths,
    ...stored,
    bigEndian(2, 0xffd9),
  ]);
}

export function box(type, ...content) {
  const bytes = Buffer.concat(content.map((piece) => Buffer.from(piece)));
  return Buffer.concat([bigEndian(4, 8 + bytes.length), Buffer.from(type), bytes]);
}

export function jp2(...boxes) {
  return Buffer.concat([box('jP  ', bigEndian(4, 0x0d0a870a)), box('ftyp', 'jp2 \0\0\0\0jp2 '), ...boxes]);
}

export function geoJp2Box(tiff) {
  return box('uuid', Buffer.from('b14bf8bd083d4b43a5ae8cd7d5a6ce03', 'hex'), tiff);
}

export function gmlBox(epsg, origin, across, down) {
  const name = `srsName="urn:ogc:def:crs:EPSG::${epsg}"`;
  const xml = `<gml:FeatureCollection><gml:RectifiedGrid dimension="2">
    <gml:origin><gml:Point ${name}><gml:pos>${origin}</gml:pos></gml:Point></gml:origin>
    <gml:offsetVector ${name}>${across}</gml:offsetVector><gml:offsetVector ${name}>${down}</gml:offsetVector>
    </gml:RectifiedGrid></gml:FeatureCollection>`;
  return box('asoc', box('lbl ', 'gml.data'), box('asoc', box('lbl ', 'gml.root-instance'), box('xml ', xml)));
}
