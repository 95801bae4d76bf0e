// A few bytes of header can ask for millions of packets or code-blocks, which the decoder would lay out and visit.
import { range, sum } from '../arrays.ts';
import type { Rect } from '../geo/grid.ts';
import { enforceLimit } from '../limits.ts';
import { MARKER } from './markers.ts';

/** One of ESA's tiles has about 25 packets and 260 code-blocks. */
const MAX_PACKETS = 2 ** 21;
const MAX_CODE_BLOCKS = 2 ** 18;
/** As a power of 2, where a style lists none. */
const DEFAULT_PRECINCTS = 0xff;
const LISTS_PRECINCTS = 1;

interface Style {
  layers: number;
  precincts: number;
  codeBlocks: number;
}

/** What a COD or COC segment makes of one component of a tile, roughly. */
function readStyle(segment: Buffer, tile: Rect, components: number): Style {
  const isDefault = segment.readUInt16BE(0) === MARKER.codingStyle;
  // COC names its component first. COD has the order, the layers and the colour transform after its flags.
  const flags = isDefault ? 4 : components > 256 ? 6 : 5;
  const [levels = 0, blockX = 0, blockY = 0, , , ...sizes] = segment
    .subarray(flags + (isDefault ? 5 : 1))
    .subarray(0, 38);
  const cells = (level: number, powerX: number, powerY: number): number =>
    Math.ceil((tile.right - tile.left) / 2 ** (level + powerX)) *
    Math.ceil((tile.bottom - tile.top) / 2 ** (level + powerY));
  const resolutions = range(0, levels + 1).map((resolution) => {
    const size = segment.readUInt8(flags) & LISTS_PRECINCTS ? (sizes[resolution] ?? 0) : DEFAULT_PRECINCTS;
    const [level, x, y] = [levels - resolution, size & 0xf, size >> 4];
    // A code-block lies within one precinct of one subband, which is half as wide.
    return {
      precincts: cells(level, x, y),
      codeBlocks: cells(level, Math.min(blockX + 2, x - 1), Math.min(blockY + 2, y - 1)),
    };
  });
  return {
    layers: isDefault ? segment.readUInt16BE(flags + 2) : 1,
    precincts: sum(resolutions.map(({ precincts }) => precincts)),
    codeBlocks: sum(resolutions.map(({ codeBlocks }) => codeBlocks)),
  };
}

/** `headers` are the segments of the main header and of the tile's own. Any of their styles may hold for a component. */
export function enforceCodingLimits(headers: Iterable<Buffer>, tile: Rect, components: number, name: string): void {
  const most: Style = { layers: 1, precincts: 1, codeBlocks: 1 };
  for (const segment of headers) {
    const marker = segment.readUInt16BE(0);
    if (marker !== MARKER.codingStyle && marker !== MARKER.componentStyle) continue;
    const style = readStyle(segment, tile, components);
    for (const field of ['layers', 'precincts', 'codeBlocks'] as const)
      most[field] = Math.max(most[field], style[field]);
  }
  const remedy = 'Download it again, or rewrite it: gdal_translate -of COG.';
  enforceLimit(`${name}: packets in one tile`, most.layers * most.precincts * components, MAX_PACKETS, remedy);
  enforceLimit(`${name}: code-blocks in one tile`, most.codeBlocks * components, MAX_CODE_BLOCKS, remedy);
}
