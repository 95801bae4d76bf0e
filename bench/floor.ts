// The work that no pipeline can avoid: inflating the source's blocks, and encoding the result's tiles.
import { range, sum } from '#core/arrays.ts';
import { allocateTile, encodeTile, tileBytes } from '#core/kernels/tile.ts';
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

/** Gives a way to inflate each of an image's blocks. */
async function blocksOf(href: string, image: Image): Promise<(() => Uint8Array)[]> {
  const decompress = await loadDecompressor(image.format);
  const blocks = await fetchBlocks(sources, { ...image, href, version: undefined }, range(0, image.offsets.length));
  return [...blocks].map(
    ([block, compressed]) =>
      () =>
        workspace().scoped(() => decompress(block, compressed)),
  );
}

/** On one thread. */
export async function decodingSeconds(path: string): Promise<number> {
  return sum((await blocksOf(path, bandOf(await openRaster(sources, path), 0).image)).map(secondsOf));
}

/** On one thread, for every level of one of our int16 COGs. */
export async function encodingSeconds(path: string): Promise<number> {
  const band = bandOf(await openRaster(sources, path), 0);
  const blocks = await Promise.all([band, ...band.overviews].map(({ image }) => blocksOf(path, image)));
  const space = workspace();
  return space.scoped(() => {
    const tile = allocateTile('int16');
    const times = blocks.flat().map((inflate) => {
      const differences = inflate();
      space.bytes(tile.address, tileBytes('int16')).set(differences);
      space.kernels.undoDifferences(tile.address, TILE_SIZE, TILE_SIZE * 2, 2, 2);
      return secondsOf(() => encodeTile(tile));
    });
    return sum(times);
  });
}
