// A codestream (ISO 15444-1, annex A) is a main header and then tile-parts. Headers are made of marker segments.

export const MARKER = {
  /** SOC */
  start: 0xff4f,
  /** SIZ */
  size: 0xff51,
  /** COD */
  codingStyle: 0xff52,
  /** COC */
  componentStyle: 0xff53,
  /** TLM */
  tilePartLengths: 0xff55,
  /** PLM */
  packetLengths: 0xff57,
  /** PPM */
  packedHeaders: 0xff60,
  /** COM */
  comment: 0xff64,
  /** SOT */
  tilePart: 0xff90,
  /** SOD */
  data: 0xff93,
  /** EOC */
  end: 0xffd9,
} as const;

export const MARKER_BYTES = 2;

/** Where the fields of SIZ lie in it. Each pair is an x and a y of four bytes. Three bytes describe a component. */
export const SIZ = { imageEnd: 6, imageStart: 14, tileSize: 22, tileStart: 30, count: 38, components: 40 } as const;

/** Where the fields of SOT lie in it, and its size. */
export const SOT = { tile: 4, length: 6, bytes: 12 } as const;
/** Its marker and its own length, which never vary. */
export const SOT_START: Buffer = Buffer.from('ff90000a', 'hex');

export function markerBytes(marker: number): Buffer {
  return Buffer.from([marker >> 8, marker & 0xff]);
}

/** The segments that follow each other from `start`, each with its marker, as far as the data or the end. */
export function* segments(bytes: Buffer, start = 0): Generator<Buffer> {
  for (let offset = start; offset + 2 * MARKER_BYTES <= bytes.length; ) {
    if (bytes.readUInt16BE(offset) === MARKER.data) return;
    const end = offset + MARKER_BYTES + bytes.readUInt16BE(offset + MARKER_BYTES);
    yield bytes.subarray(offset, end);
    offset = end;
  }
}
