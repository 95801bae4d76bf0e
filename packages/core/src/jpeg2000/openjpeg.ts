// OpenJPEG, which is GDAL's decoder too, in WebAssembly.

import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import startOpenJpeg, { type OpenJpeg } from '@cornerstonejs/codec-openjpeg/decodewasmjs';
import { sum } from '../arrays.ts';

const PAGE_BYTES = 65_536;
/** Enough for the largest tile that we accept. Past it, the decoder's allocations fail. */
const MAX_HEAP_BYTES = 640 * 2 ** 20;
/** WebAssembly's memory never shrinks, so a decoder that has grown past this is let go. */
const KEPT_HEAP_BYTES = 128 * 2 ** 20;

/** A bundle has it beside this code. */
const BUNDLED = new URL('./openjpegwasm_decode.wasm', import.meta.url);
const compiled = new WebAssembly.Module(
  readFileSync(
    existsSync(BUNDLED) ? BUNDLED : createRequire(import.meta.url).resolve('@cornerstonejs/codec-openjpeg/decodewasm'),
  ),
);

function limitGrowth(memory: WebAssembly.Memory): void {
  const grow = memory.grow.bind(memory);
  memory.grow = (pages: number): number => {
    if (memory.buffer.byteLength + pages * PAGE_BYTES > MAX_HEAP_BYTES) throw new RangeError('Out of memory');
    return grow(pages);
  };
}

/** The first since decoding began. The library reports faults only by printing them. */
let fault: string | undefined;
let idle: OpenJpeg | undefined;

function start(): OpenJpeg {
  const note = (line: string): void => {
    fault ??= /^\[ERROR\] (.*)/.exec(line)?.[1];
  };
  const library = {
    print: note,
    printErr: note,
    instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void {
      const instance = new WebAssembly.Instance(compiled, imports);
      for (const value of Object.values(instance.exports)) if (value instanceof WebAssembly.Memory) limitGrowth(value);
      receive(instance);
    },
  };
  // Given its instance at once, it fills this object in before it returns.
  startOpenJpeg(library);
  return library as typeof library & OpenJpeg;
}

/** The samples of a file of one band, row by row. A decoder that has failed is never used again. */
export function decodeFile(pieces: readonly Uint8Array[]): Uint8Array {
  const library = idle ?? start();
  idle = undefined;
  fault = undefined;
  const decoder = new library.J2KDecoder();
  try {
    const encoded = decoder.getEncodedBuffer(sum(pieces.map(({ length }) => length)));
    let offset = 0;
    for (const piece of pieces) {
      encoded.set(piece, offset);
      offset += piece.length;
    }
    decoder.decode();
  } catch (cause) {
    // A C++ exception arrives as a bare address.
    throw new Error(fault ?? 'the decoder gave up', { cause });
  }
  if (fault) throw new Error(fault);
  const { buffer } = decoder.getDecodedBuffer();
  decoder.delete();
  if (library.HEAPU8.length <= KEPT_HEAP_BYTES) idle = library;
  return new Uint8Array(buffer);
}
