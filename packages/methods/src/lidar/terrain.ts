// The ground's surface: triangles between the cells' mean ground points, sampled at every half cell.
// Places are in cells from the grid's corner.
import { at } from '@verdigrid/core/arrays';
import Delaunator from 'delaunator';

/** For each cell: how many ground points it has, and the sums of their x, y and z. */
export type GroundSums = Float64Array;

export class Terrain {
  readonly #across: number;
  readonly #heights: Float32Array;

  constructor(sums: GroundSums, width: number, height: number) {
    this.#across = 2 * width + 1;
    this.#heights = new Float32Array(this.#across * (2 * height + 1)).fill(Number.NaN);
    const cells = Uint32Array.from({ length: width * height }, (_, cell) => cell).filter(
      (cell) => at(sums, 4 * cell) > 0,
    );
    const groundMean = (corner: number, axis: number): number =>
      at(sums, 4 * at(cells, corner) + 1 + axis) / at(sums, 4 * at(cells, corner));
    const { triangles } = new Delaunator(
      Float64Array.from({ length: 2 * cells.length }, (_, i) => 2 * groundMean(i >> 1, i % 2)),
    );
    const groundPoint = (corner: number): number[] => [
      2 * groundMean(corner, 0),
      2 * groundMean(corner, 1),
      groundMean(corner, 2),
    ];
    for (let i = 0; i < triangles.length; i += 3)
      this.#paint(groundPoint(at(triangles, i)), groundPoint(at(triangles, i + 1)), groundPoint(at(triangles, i + 2)));
    // Ground that makes no triangle, such as a track, still counts.
    for (const corner of cells.keys()) {
      const [x = 0, y = 0, z = 0] = groundPoint(corner);
      const node = Math.round(y) * this.#across + Math.round(x);
      if (Number.isNaN(this.#heights[node])) this.#heights[node] = z;
    }
    this.#spread();
  }

  /** Bilinear between the four nodes around a place. */
  heightAt(x: number, y: number): number {
    const heights = this.#heights;
    const left = Math.min(Math.floor(2 * x), this.#across - 2);
    const top = Math.min(Math.floor(2 * y), heights.length / this.#across - 2);
    const node = top * this.#across + left;
    const right = 2 * x - left;
    const upper = (heights[node] ?? 0) * (1 - right) + (heights[node + 1] ?? 0) * right;
    const lower = (heights[node + this.#across] ?? 0) * (1 - right) + (heights[node + this.#across + 1] ?? 0) * right;
    return upper + (lower - upper) * (2 * y - top);
  }

  /** Gives the nodes in a triangle the height of its plane, by barycentric weights. Corners are in half cells. */
  #paint(
    [ax = 0, ay = 0, az = 0]: number[],
    [bx = 0, by = 0, bz = 0]: number[],
    [cx = 0, cy = 0, cz = 0]: number[],
  ): void {
    const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
    for (let y = Math.ceil(Math.min(ay, by, cy)); y <= Math.max(ay, by, cy); y++) {
      for (let x = Math.ceil(Math.min(ax, bx, cx)); x <= Math.max(ax, bx, cx); x++) {
        const b = ((x - ax) * (cy - ay) - (cx - ax) * (y - ay)) / area;
        const c = ((bx - ax) * (y - ay) - (x - ax) * (by - ay)) / area;
        if (Math.min(b, c, 1 - b - c) > -1e-9) this.#heights[y * this.#across + x] = az + b * (bz - az) + c * (cz - az);
      }
    }
  }

  /** Outside the triangles, the nearest known height holds. */
  #spread(): void {
    const [heights, across] = [this.#heights, this.#across];
    const queue = new Uint32Array(heights.length);
    let end = 0;
    for (let node = 0; node < heights.length; node++) if (!Number.isNaN(heights[node])) queue[end++] = node;
    const reach = (node: number, height: number): void => {
      if (!Number.isNaN(heights[node] ?? 0)) return;
      heights[node] = height;
      queue[end++] = node;
    };
    for (let next = 0; next < end && end < heights.length; next++) {
      const node = at(queue, next);
      if (node % across > 0) reach(node - 1, at(heights, node));
      if (node % across < across - 1) reach(node + 1, at(heights, node));
      reach(node - across, at(heights, node));
      reach(node + across, at(heights, node));
    }
  }
}
