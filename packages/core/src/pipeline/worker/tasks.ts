// What passes between the main thread, which does all the I/O, and the workers, which only compute.

import type { Rect } from '../../geo/grid.ts';
import type { Summary } from '../../kernels/summary.ts';
import type { Computation } from '../plan.ts';
import type { OutputTile } from '../windows.ts';
import type { SharedRef } from './shared-memory.ts';

export interface WindowTask {
  /** The same for the windows of one strip, which may share decoded blocks. */
  strip: string;
  computation: Computation;
  tiles: OutputTile[];
  /** By image, its compressed blocks by number. */
  blocks: Map<number, SharedRef>[];
}

export interface ComputeTask extends WindowTask {
  /** Room for the pieces, to be filled in order. */
  pages: SharedRef[];
}

/** Bytes in one of the task's pages: an encoded tile of a level, or a tile's patches for the deeper levels. */
export interface Piece {
  level: number | 'patches';
  column: number;
  row: number;
  bytes: SharedRef;
}

export interface OutputResult {
  output: number;
  pieces: Piece[];
  summary: Summary;
}

export interface ScannedTile {
  rect: Rect;
  /** For each formula, the rectangle's rows, with TILE_SIZE to a row. NaN is nodata. */
  values: Float32Array[];
}

export interface Tasks {
  /** Tells for each tile whether the quality layers let any of its pixels through. */
  screen: { task: WindowTask; result: boolean[] };
  scan: { task: WindowTask; result: ScannedTile[] };
  compute: { task: ComputeTask; result: OutputResult[] };
}

export type Request = { [Kind in keyof Tasks]: { kind: Kind; task: Tasks[Kind]['task'] } }[keyof Tasks];

/** A request, without what its worker has already: the computation of its last task, and arenas of shared memory. */
export interface Message {
  kind: Request['kind'];
  task: Omit<Request['task'], 'computation'>;
  computation: Computation | undefined;
  arenas: SharedArrayBuffer[];
}

/** An error's class does not survive the trip, so its name comes along. */
export type Reply = { result: unknown } | { error: { name: string; message: string; stack?: string | undefined } };
