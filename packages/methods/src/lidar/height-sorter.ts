// Sorts heights by cell through a file, so that percentiles are exact and memory does not follow the points.

import { closeSync, mkdirSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { at } from '@verdigrid/core/arrays';
import { DiskFullError } from '@verdigrid/core/errors';
import { explainFileError } from '@verdigrid/core/storage/files';

/** A run of cells is sorted in memory. */
const RUN_POINTS = 2 ** 20;
const BUFFERED_POINTS = 2048;
/** A point is two floats: its cell, and its height. */
const POINT_BYTES = 8;

interface Run {
  firstCell: number;
  /** In points from the start of the file. */
  start: number;
  written: number;
  buffer: Float32Array;
  buffered: number;
}

export class HeightSorter {
  readonly #path: string;
  readonly #file: number;
  readonly #counts: Uint32Array;
  readonly #runs: Run[] = [];
  readonly #runOfCell: Uint32Array;

  /** `counts` has, for each cell, the most heights that it may be given. */
  constructor(path: string, counts: Uint32Array) {
    mkdirSync(dirname(path), { recursive: true });
    this.#path = path;
    this.#file = openSync(path, 'w+');
    this.#counts = counts;
    let [total, room] = [0, -1];
    this.#runOfCell = counts.map((count, cell) => {
      if (count > room) {
        this.#runs.push({
          firstCell: cell,
          start: total,
          written: 0,
          buffer: new Float32Array(2 * BUFFERED_POINTS),
          buffered: 0,
        });
        room = RUN_POINTS;
      }
      [total, room] = [total + count, room - count];
      return this.#runs.length - 1;
    });
  }

  add(cell: number, height: number): void {
    const run = at(this.#runs, at(this.#runOfCell, cell));
    run.buffer[2 * run.buffered] = cell;
    run.buffer[2 * run.buffered + 1] = height;
    if (++run.buffered === BUFFERED_POINTS) this.#flush(run);
  }

  /** Each cell's heights, lowest first. They last until the next run of cells. */
  *cells(): Generator<[cell: number, heights: Float32Array]> {
    for (const run of this.#runs) this.#flush(run);
    const most = Math.max(...this.#runs.map(({ written }) => written));
    const points = new Float32Array(2 * most);
    let heights = new Float32Array();
    for (const [index, { firstCell, start, written }] of this.#runs.entries()) {
      const counts = this.#counts.subarray(firstCell, this.#runs[index + 1]?.firstCell);
      // A counting sort by cell.
      let total = 0;
      const starts = counts.map((count) => {
        total += count;
        return total - count;
      });
      const ends = starts.slice();
      if (heights.length < total) heights = new Float32Array(Math.max(total, RUN_POINTS));
      readSync(this.#file, points, 0, written * POINT_BYTES, start * POINT_BYTES);
      for (let n = 0; n < written; n++) {
        const cell = at(points, 2 * n) - firstCell;
        heights[at(ends, cell)] = at(points, 2 * n + 1);
        ends[cell] = at(ends, cell) + 1;
      }
      for (const [cell, first] of starts.entries())
        yield [firstCell + cell, heights.subarray(first, at(ends, cell)).sort()];
    }
  }

  close(): void {
    closeSync(this.#file);
    rmSync(this.#path);
  }

  #flush(run: Run): void {
    const bytes = run.buffered * POINT_BYTES;
    try {
      if (writeSync(this.#file, run.buffer, 0, bytes, (run.start + run.written) * POINT_BYTES) < bytes)
        throw new DiskFullError(`There is no room for ${this.#path}. Free some space.`);
    } catch (error) {
      throw explainFileError(error, this.#path);
    }
    run.written += run.buffered;
    run.buffered = 0;
  }
}
