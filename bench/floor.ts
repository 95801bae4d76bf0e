// The work that no pipeline can avoid: inflating the source's blocks, and encoding the result's tiles.
import { range, sum } from '@verdigrid/core/arrays';
import { encodeTile } from '@verdigrid/core/kernels/tile';
import { Sources } from '@verdigrid/core/storage/sources';
import { TILE_SIZE } from '@verdigrid/core/tiff/cog-layout';
import { openRaster, rasterBand } from '@verdigrid/core/tiff/raster';
import { workspace } from '../packages/core/src/kernels/workspace.ts';
import { loadDecompressor } from '../packages/core/src/tiff/decompress.ts';
import { fetchBlocks } from '../packages/core/src/tiff/fetch-blocks.ts';
import type { Image } from '../packages/core/src/tiff/image.ts';

const sources = new Sources();

function timeSeconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

/** Adds up what `time` gives for each of an image's blocks. It is handed a way to inflate the block. */
async function overBlocks(href: string, image: Image, time: (inflate: () => Uint8Array) => number): Promise<number> {
  const decompress = await loadDecompressor(image.format);
  const blocks = await fetchBlocks(sources, { ...image, href, version: undefined }, range(0, image.offsets.length));
  return sum(
    [...blocks].map(([block, compressed]) => workspace().scoped(() => time(() => decompress(block, compressed)))),
  );
}

/** On one thread. */
export async function decodingSeconds(path: string): Promise<number> {
  return overBlocks(path, rasterBand(await openRaster(sources, path), 0).image, timeSeconds);
}

/** On one thread, for every level of one of our int16 COGs. */
export async function encodingSeconds(path: string): Promise<number> {
  const band = rasterBand(await openRaster(sources, path), 0);
  const encodeAgain = (inflate: () => Uint8Array): number => {
    const address = inflate().byteOffset;
    workspace().kernels.undoDifferences(address, TILE_SIZE, TILE_SIZE * 2, 2, 2);
    return timeSeconds(() => encodeTile({ address, type: 'int16' }));
  };
  return sum(await Promise.all([band, ...band.overviews].map(({ image }) => overBlocks(path, image, encodeAgain))));
}
