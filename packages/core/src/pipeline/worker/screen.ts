import { at } from '../../arrays.ts';
import { compileProgram } from '../../kernels/program.ts';
import { tilePixels } from '../../kernels/tile.ts';
import { chooseEncoding } from '../../products/encoding.ts';
import { INT16_NODATA, TILE_SIZE } from '../../tiff/cog-layout.ts';
import { aimProgram, type Planes } from './planes.ts';
import type { WindowTask } from './tasks.ts';

const MASKED_ROW = new Uint8Array(new Int16Array(TILE_SIZE).fill(INT16_NODATA).buffer);

/** For each tile, whether any pixel is clear. Most tiles answer in their first row. */
export function screenWindow(task: WindowTask, planes: Planes): boolean[] {
  const { nodes, clear } = task.computation;
  const program = compileProgram(nodes, [{ value: clear, keep: clear, encoding: chooseEncoding({ range: [0, 1] }) }]);
  const { buffer, byteOffset } = tilePixels(at(program.tiles, 0));
  const stored = Buffer.from(buffer, byteOffset);

  return task.tiles.map((tile) => {
    const { left, top, right, bottom } = aimProgram(program, planes, task, tile);
    const rowBytes = (right - left) * 2;
    for (let row = 0; row < bottom - top; row++) {
      program.run(right - left, row, row + 1);
      const start = row * MASKED_ROW.length;
      if (stored.compare(MASKED_ROW, 0, rowBytes, start, start + rowBytes) !== 0) return true;
    }
    return false;
  });
}
