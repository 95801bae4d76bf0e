import { at, range } from '../arrays.ts';
import { patchSize } from '../kernels/pyramid.ts';
import { emptyTile, encodeNewTile, tileBytes } from '../kernels/tile.ts';
import { workspace } from '../kernels/workspace.ts';
import { readExactly, type Storage } from '../storage/storage.ts';
import { levelsOf, type StoredType, TILE_SIZE } from '../tiff/cog-layout.ts';
import { SAMPLE_BYTES } from '../tiff/image.ts';
import type { OutputPart, Segment } from './parts.ts';
import { type PatchLayout, patchLayout } from './patches.ts';
import type { Computation } from './plan.ts';

/** A full-resolution tile's patch for one level. */
interface Patch {
  column: number;
  row: number;
  bytes: Uint8Array;
}

function pasteAndEncode(
  patches: readonly Patch[],
  { level, rowBytes }: PatchLayout['patches'][number],
  type: StoredType,
): Uint8Array {
  if (patches.length === 0) return emptyTile(type);
  const [size, sampleBytes] = [patchSize(level), SAMPLE_BYTES[type]];
  return encodeNewTile(type, ({ address }) => {
    const tile = workspace().bytes(address, tileBytes(type));
    for (const { column, row, bytes } of patches) {
      const corner = ((row * size) % TILE_SIZE) * TILE_SIZE + ((column * size) % TILE_SIZE);
      for (let line = 0; line < size; line++) {
        tile.set(
          bytes.subarray(line * rowBytes, line * rowBytes + size * sampleBytes),
          (corner + line * TILE_SIZE) * sampleBytes,
        );
      }
    }
  });
}

/** Gives each deep level's rows of tiles in order, each as soon as its patches are in, so few are held at once. */
async function* encodeRows(
  scratch: Storage,
  computation: Computation,
  output: number,
  parts: readonly OutputPart[],
): AsyncGenerator<{ level: number; tiles: Uint8Array[] }> {
  const { grid, encoding } = at(computation.outputs, output);
  const layout = patchLayout(computation, at(computation.outputs, output));
  const levels = levelsOf(at(computation.grids, grid));
  const pending = layout.patches.map((place) => ({ place, nextRow: 0, patches: [] as Patch[] }));

  function* finishRowsAbove(baseRow: number): Generator<{ level: number; tiles: Uint8Array[] }> {
    for (const state of pending) {
      const { level } = state.place;
      const { tilesAcross, tilesDown } = at(levels, level);
      for (; state.nextRow < Math.min(tilesDown, Math.floor(baseRow / 2 ** level)); state.nextRow++) {
        const patches = state.patches.splice(0);
        const under = (column: number): Patch[] => patches.filter((patch) => patch.column >> level === column);
        yield {
          level,
          tiles: range(0, tilesAcross).map((column) => pasteAndEncode(under(column), state.place, encoding.type)),
        };
      }
    }
  }

  for (const { key, offset, tiles } of parts.map((part) => part.patches).filter(({ tiles }) => tiles.length > 0)) {
    const bytes = await readExactly(scratch, key, { range: { offset, length: tiles.length * layout.bytes } });
    for (const [index, [column, row]] of tiles.entries()) {
      yield* finishRowsAbove(row);
      for (const { place, patches } of pending) {
        const start = index * layout.bytes + place.start;
        // A copy, or the deepest level would hold on to every strip's buffer.
        patches.push({
          column,
          row,
          bytes: new Uint8Array(bytes.subarray(start, start + patchSize(place.level) * place.rowBytes)),
        });
      }
    }
  }
  yield* finishRowsAbove(Infinity);
}

/** Makes the overview levels that span several strips, and leaves them in scratch beside the strips' own. */
export async function writeDeepOverviews(
  scratch: Storage,
  computation: Computation,
  output: number,
  parts: readonly OutputPart[],
): Promise<Segment[]> {
  if (patchLayout(computation, at(computation.outputs, output)).bytes === 0) return [];
  const key = `overviews-${output}.bin`;
  const segments: Segment[] = [];
  async function* chunks(): AsyncGenerator<Uint8Array> {
    let offset = 0;
    for await (const { level, tiles } of encodeRows(scratch, computation, output, parts)) {
      segments.push({ key, level, offset, lengths: tiles.map(({ length }) => length) });
      for (const tile of tiles) offset += tile.length;
      yield* tiles;
    }
  }
  await scratch.write(key, chunks());
  return segments;
}
