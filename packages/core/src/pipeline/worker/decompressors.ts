import { at } from '../../arrays.ts';
import { type Decompressor, loadDecompressor } from '../../tiff/decompress.ts';
import { type UnpackedBlocks, unpackBlocks } from '../../tiff/unpack.ts';
import { sharedView } from './shared-memory.ts';
import type { WindowTask } from './tasks.ts';

/** By image, the last window's unpacked blocks. The strips of an untiled file reach into the next window. */
let carried: { strip: string; images: UnpackedBlocks[] } | undefined;

/** One for each of a task's images. */
export function loadDecompressors(task: WindowTask, arenas: readonly SharedArrayBuffer[]): Promise<Decompressor[]> {
  const { formats } = task.computation;
  if (carried?.strip !== task.strip) carried = { strip: task.strip, images: [] };
  const { images } = carried;
  return Promise.all(
    formats.map((format, image) => {
      if (!format.packedBits) return loadDecompressor(format);
      const blocks = new Map([...at(task.blocks, image)].map(([block, ref]) => [block, sharedView(arenas, ref)]));
      images[image] ??= new Map();
      return unpackBlocks(format, blocks, images[image]);
    }),
  );
}
