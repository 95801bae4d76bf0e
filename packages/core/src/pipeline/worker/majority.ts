// A class map's majority filter. It needs the classes of a margin around the tile, which are computed again.
import { at } from '../../arrays.ts';
import { fullRect, grow, intersect, pixelCount, type Rect } from '../../geo/grid.ts';
import { compileProgram } from '../../kernels/program.ts';
import { type Tile, tilePixels } from '../../kernels/tile.ts';
import { workspace } from '../../kernels/workspace.ts';
import { INT16_NODATA, TILE_SIZE } from '../../tiff/cog-layout.ts';
import type { Output } from '../plan.ts';
import { type OutputTile, tileRect } from '../windows.ts';
import { aimProgram, type Planes } from './planes.ts';
import type { WindowTask } from './tasks.ts';

/** The four strips that lie around a rectangle, none of them longer than a tile, and its four corners. */
function surroundingRects({ left, top, right, bottom }: Rect, width: number): Rect[] {
  const [xs, ys] = [
    [left - width, left, right, right + width],
    [top - width, top, bottom, bottom + width],
  ];
  return [0, 1, 2, 3, 5, 6, 7, 8].map((cell) => {
    const [column, row] = [cell % 3, Math.floor(cell / 3)];
    return { left: at(xs, column), top: at(ys, row), right: at(xs, column + 1), bottom: at(ys, row + 1) };
  });
}

/** Gives a function that filters a computed tile in place. */
export function majorityFilter(
  task: WindowTask,
  output: Output,
): (tile: Tile, place: OutputTile, planes: Planes) => void {
  const { computation } = task;
  const { margin } = output;
  const program = compileProgram(computation.nodes, [output]);
  const side = TILE_SIZE + 2 * margin;
  const padded = workspace().allocate(side * side * 2);

  return (tile, place, planes) => {
    const rect = tileRect(computation, place);
    const origin = grow(rect, margin);
    const classes = workspace()
      .shorts(padded, side * side)
      .fill(INT16_NODATA);
    const paste = (source: Tile, { left, top, right, bottom }: Rect): void => {
      const pixels = tilePixels(source);
      for (let row = 0; row < bottom - top; row++)
        classes.set(
          pixels.subarray(row * TILE_SIZE, row * TILE_SIZE + right - left),
          (top + row - origin.top) * side + left - origin.left,
        );
    };
    paste(tile, rect);
    const inGrid = surroundingRects(rect, margin).map((part) =>
      intersect(part, fullRect(at(computation.grids, place.grid))),
    );
    for (const part of inGrid.filter((other) => pixelCount(other) > 0)) {
      aimProgram(program, planes, task, place, part);
      program.run(part.right - part.left, 0, part.bottom - part.top);
      paste(at(program.tiles, 0), part);
    }
    workspace().kernels.takeMajority(tile.address, padded, margin);
  };
}
