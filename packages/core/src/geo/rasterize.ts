import { at } from '../arrays.ts';
import type { Grid, Rect } from './grid.ts';
import type { Polygon } from './polygons.ts';

/** Columns `from` up to, but not including, `to`. */
export type Span = [from: number, to: number];

/** For each row that the polygon crosses, the columns at which its edges do. */
function findCrossings(polygon: Polygon, grid: Grid, top: number, bottom: number): Map<number, number[]> {
  const crossings = new Map<number, number[]>();
  for (const ring of polygon) {
    // In these units, pixel centres are the whole numbers.
    const vertexColumn = (i: number): number => (at(ring, i)[0] - grid.originX) / grid.pixelWidth - 0.5;
    const vertexRow = (i: number): number => (at(ring, i)[1] - grid.originY) / grid.pixelHeight - 0.5;
    for (let i = 1; i < ring.length; i++) {
      const [y0, y1] = [vertexRow(i - 1), vertexRow(i)];
      const end = Math.min(bottom, Math.max(y0, y1));
      for (let row = Math.max(top, Math.ceil(Math.min(y0, y1))); row < end; row++) {
        const column = vertexColumn(i - 1) + ((row - y0) / (y1 - y0)) * (vertexColumn(i) - vertexColumn(i - 1));
        const found = crossings.get(row) ?? [];
        found.push(Math.ceil(column));
        crossings.set(row, found);
      }
    }
  }
  return crossings;
}

function mergeSpans(spans: Span[]): Span[] {
  const merged: Span[] = [];
  for (const [from, to] of spans.sort((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && from <= last[1]) last[1] = Math.max(last[1], to);
    else if (to > from) merged.push([from, to]);
  }
  return merged;
}

/** For rows `top` to `bottom`, the pixels whose centres lie in any polygon. Winding does not matter. */
export function rasterize(polygons: readonly Polygon[], grid: Grid, top: number, bottom: number): Span[][] {
  const rows = Array.from({ length: bottom - top }, (): Span[] => []);
  for (const polygon of polygons) {
    for (const [row, columns] of findCrossings(polygon, grid, top, bottom)) {
      columns.sort((a, b) => a - b);
      // The even-odd rule: the polygon lies between each pair of crossings.
      for (let i = 1; i < columns.length; i += 2) at(rows, row - top).push([at(columns, i - 1), at(columns, i)]);
    }
  }
  return rows.map(mergeSpans);
}

/** The spans inside `rect`, counted from its corner. `rows` begins at row `top`. */
export function spansWithin(rows: readonly Span[][], top: number, rect: Rect): Span[][] {
  return rows.slice(rect.top - top, rect.bottom - top).map((spans) => {
    const inside = spans.filter(([from, to]) => to > rect.left && from < rect.right);
    return inside.map(([from, to]) => [Math.max(from, rect.left) - rect.left, Math.min(to, rect.right) - rect.left]);
  });
}
