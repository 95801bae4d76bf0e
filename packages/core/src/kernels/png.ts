// Written by hand on our own Deflate, which is quicker than a library's and gives the same bytes everywhere.

import { crc32 } from 'node:zlib';
import { deflateAt } from './tile.ts';
import { workspace } from './workspace.ts';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const COLOUR_TYPE = { palette: 3, rgba: 6 };

/** With a palette of [red, green, blue, alpha], a pixel is one byte. Without, it is those four. */
export interface Picture {
  width: number;
  pixels: Uint8Array;
  palette?: readonly (readonly number[])[];
}

function bigEndian(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(name: string, data: Uint8Array): Buffer {
  const named = Buffer.concat([Buffer.from(name), data]);
  return Buffer.concat([bigEndian(data.length), named, bigEndian(crc32(named))]);
}

function dataChunk(pixels: Uint8Array, rowBytes: number, pixelBytes: number): Buffer {
  const space = workspace();
  const rows = pixels.length / rowBytes;
  return space.scoped(() => {
    // Each row follows a 0, which says that it is not filtered.
    const filtered = space.bytes(space.allocate(pixels.length + rows), pixels.length + rows).fill(0);
    for (let row = 0; row < rows; row++)
      filtered.set(pixels.subarray(row * rowBytes, (row + 1) * rowBytes), row * (rowBytes + 1) + 1);
    const { address, length } = deflateAt(filtered.byteOffset, filtered.length, pixelBytes, rowBytes + 1);
    return chunk('IDAT', space.bytes(address, length));
  });
}

export function encodePng({ width, pixels, palette }: Picture): Uint8Array {
  const pixelBytes = palette ? 1 : 4;
  // The end of IHDR: bit depth, colour type, compression (Deflate), filter method, and no interlacing.
  const format = Buffer.of(8, palette ? COLOUR_TYPE.palette : COLOUR_TYPE.rgba, 0, 0, 0);
  const channels = (from: number, to: number): Uint8Array =>
    Uint8Array.from(palette?.flatMap((colour) => colour.slice(from, to)) ?? []);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', Buffer.concat([bigEndian(width), bigEndian(pixels.length / pixelBytes / width), format])),
    ...(palette ? [chunk('PLTE', channels(0, 3)), chunk('tRNS', channels(3, 4))] : []),
    dataChunk(pixels, width * pixelBytes, pixelBytes),
    chunk('IEND', new Uint8Array()),
  ]);
}
