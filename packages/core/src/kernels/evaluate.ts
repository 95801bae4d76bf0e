import { TILE_SIZE } from '../../assembly/layout.ts';
import { at } from '../arrays.ts';
import { type Node, type NodeId, statisticsUsedBy } from '../formula/graph.ts';
import { mapGrid } from '../geo/resampling.ts';
import { chooseEncoding } from '../products/encoding.ts';
import { MissingInputError } from '../products/scene-inputs.ts';
import { compileProgram } from './program.ts';
import { aimSampler } from './sampler.ts';
import { tilePixels } from './tile.ts';
import { workspace } from './workspace.ts';

const UNIT_GRID = { width: TILE_SIZE, height: 1, originX: 0, originY: 0, pixelWidth: 1, pixelHeight: -1 };

/** Runs a graph over columns of numbers instead of bands, on the kernels that pixels go through. NaN is nodata. */
export function evaluateRows(
  nodes: readonly Node[],
  root: NodeId,
  rows: number,
  readColumn: (band: string) => ArrayLike<number>,
): number[] {
  const [statistic] = statisticsUsedBy(nodes, [root]);
  if (statistic) throw new MissingInputError(`it needs ${statistic[1].name}, a statistic of a whole scene`);
  const space = workspace();
  const always: Node = { op: 'constant', value: '1' };
  return space.scoped(() => {
    const program = compileProgram(
      [...nodes, always],
      [{ value: root, keep: nodes.length, encoding: chooseEncoding({}) }],
    );
    const rect = { left: 0, top: 0, right: rows, bottom: 1 };
    const planes = [...program.samplers].map(([name, sampler]) => {
      return { sampler, plane: { address: space.storeFloats(readColumn(name)), rect } };
    });
    const results: number[] = [];
    for (let left = 0; left < rows; left += TILE_SIZE) {
      const part = { ...rect, left, right: Math.min(rows, left + TILE_SIZE) };
      for (const { sampler, plane } of planes)
        aimSampler(sampler, plane, mapGrid(UNIT_GRID, UNIT_GRID, 'nearest'), part);
      program.run(part.right - left, 0, 1);
      results.push(...tilePixels(at(program.tiles, 0)).subarray(0, part.right - left));
    }
    return results;
  });
}
