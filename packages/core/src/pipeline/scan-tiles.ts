import { range } from '../arrays.ts';
import type { Plan } from './plan.ts';
import type { StripContext } from './strip.ts';
import { StripBlocks } from './strip-blocks.ts';
import { countStrips, type OutputTile, stripWindows } from './windows.ts';
import type { ScannedTile } from './worker/tasks.ts';

export type ScanContext = Omit<StripContext, 'scratch'>;

/** The values of a plan's outputs, which must be floats, in reading order. `isWanted` picks among the tiles. */
export async function* scanTiles(
  plan: Plan,
  { sources, pool }: ScanContext,
  isWanted: (tile: OutputTile) => boolean = () => true,
): AsyncGenerator<ScannedTile> {
  for (const strip of range(0, countStrips(plan))) {
    const windows = stripWindows(plan, strip)
      .map((tiles) => tiles.filter(isWanted))
      .filter((tiles) => tiles.length > 0);
    // A window for each thread at a time, since the values take far more memory than the blocks.
    for (let first = 0; first < windows.length; first += pool.threads) {
      const blocks = new StripBlocks(plan, sources, pool.memory);
      const batch = windows.slice(first, first + pool.threads);
      const scanned = blocks.asTheyArrive('compute', batch, (task) => pool.run('scan', () => task));
      yield* (await scanned.finally(() => blocks.release())).flat();
    }
  }
}
