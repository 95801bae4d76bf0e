import { compileProgram } from '../../kernels/program.ts';
import { keepSpans } from '../../kernels/tile.ts';
import { workspace } from '../../kernels/workspace.ts';
import { TILE_SIZE } from '../../tiff/cog-layout.ts';
import { spansToKeep } from '../windows.ts';
import { aimProgram, type Planes } from './planes.ts';
import type { ScannedTile, WindowTask } from './tasks.ts';

export function scanWindow(task: WindowTask, planes: Planes): ScannedTile[] {
  const { nodes, outputs } = task.computation;
  const program = compileProgram(nodes, outputs);
  return task.tiles.map((place) => {
    const rect = aimProgram(program, planes, task, place);
    program.run(rect.right - rect.left, 0, rect.bottom - rect.top);
    const spans = spansToKeep(place, rect);
    if (spans) for (const tile of program.tiles) keepSpans(tile, spans);
    const length = (rect.bottom - rect.top) * TILE_SIZE;
    return { rect, values: program.tiles.map(({ address }) => workspace().floats(address, length).slice()) };
  });
}
