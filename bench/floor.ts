// The work that no pipeline can avoid: inflating the source's blocks, and encoding the result's tiles.
import { range, sum } from '#core/arrays.ts';
import { encodeTile } from '#core/kernels/tile.ts';
import { workspace } from '#core/kernels/workspace.ts';
import { Sources } from '#core/storage/sources.ts';
import { TILE_SIZE } from '#core/tiff/cog-layout.ts';
import { loadDecompressor } from '#core/tiff/decompress.ts';
import { fetchBlocks } from '#core/tiff/fetch-blocks.ts';
import type { Image } from '#core/tiff/image.ts';
import { bandOf, openRaster } from '#core/tiff/raster.ts';

const sources = new Sources();

function secondsOf(work: () => unknown): number {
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
  return overBlocks(path, bandOf(await openRaster(sources, path), 0).image, secondsOf);
}

/** On one thread, for every level of one of our int16 COGs. */
export async function encodingSeconds(path: string): Promise<number> {
  const band = bandOf(await openRaster(sources, path), 0);
  const encodeAgain = (inflate: () => Uint8Array): number => {
    const address = inflate().byteOffset;
    workspace().kernels.undoDifferences(address, TILE_SIZE, TILE_SIZE * 2, 2, 2);
    return secondsOf(() => encodeTile({ address, type: 'int16' }));
  };
  return sum(await Promise.all([band, ...band.overviews].map(({ image }) => overBlocks(path, image, encodeAgain))));
}
