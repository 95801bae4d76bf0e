// The steepest slope of a clamped cubic spline through band values. Each knot's slope is a fixed weighted sum of
// the bands, and between two knots the slope is a parabola, whose top is found exactly.
import { at, range } from '../arrays.ts';
import type { Graph, NodeId } from './graph.ts';

type Weights = number[];

function mix(...terms: [factor: number, weights: Weights][]): Weights {
  return at(terms, 0)[1].map((_, i) => terms.reduce((total, [factor, weights]) => total + factor * at(weights, i), 0));
}

/** For points 1 to n - 2, which are the knots. The chords to the two outer points give the slopes at the ends. */
function slopesAtKnots(widths: number[], chords: Weights[]): Weights[] {
  // The system is tridiagonal: eliminate forwards, then substitute back.
  const rows = [{ next: 0, known: at(chords, 0) }];
  for (const i of range(2, chords.length - 1)) {
    const [before, after, previous] = [at(widths, i - 1), at(widths, i), at(rows, i - 2)];
    const pivot = 2 * (before + after) - after * previous.next;
    const known = mix([3 * after, at(chords, i - 1)], [3 * before, at(chords, i)], [-after, previous.known]);
    rows.push({ next: before / pivot, known: mix([1 / pivot, known]) });
  }
  const slopes = [at(chords, chords.length - 1)];
  for (const { next, known } of rows.reverse()) slopes.unshift(mix([1, known], [-next, at(slopes, 0)]));
  return slopes;
}

/** Between `from` and `to`, for values `ys` at the rising positions `xs`. */
export function steepestSlope(graph: Graph, from: number, to: number, xs: number[], ys: NodeId[]): NodeId {
  const widths = range(1, xs.length).map((i) => at(xs, i) - at(xs, i - 1));
  const chords = widths.map((width, i) => ys.map((_, band) => (Number(band === i + 1) - Number(band === i)) / width));
  const slopes = slopesAtKnots(widths, chords);
  const weighBands = (weights: Weights): NodeId => graph.weightedSum(0, weights, ys);

  const candidates = range(1, xs.length - 2).flatMap((i) => {
    const [low, high] = [from, to].map((x) => Math.min(1, Math.max(0, (x - at(xs, i)) / at(widths, i)))) as [
      number,
      number,
    ];
    if (low === high) return [];
    // The slope is (a t + b) t + c, with t from 0 to 1 along the piece.
    const [chord, c, end] = [at(chords, i), at(slopes, i - 1), at(slopes, i)];
    const [a, b] = [mix([3, c], [3, end], [-6, chord]), mix([6, chord], [-4, c], [-2, end])];
    const bend = graph.apply('min', weighBands(mix([2, a])), graph.constant(-1e-20));
    const top = graph.apply('divide', weighBands(mix([-1, b])), bend);
    const t = graph.apply('clamp', top, graph.constant(low), graph.constant(high));
    const rise = graph.apply(
      'multiply',
      graph.apply('add', graph.apply('multiply', weighBands(a), t), weighBands(b)),
      t,
    );
    const atEnds = [low, high].map((end) => weighBands(mix([end * end, a], [end, b], [1, c])));
    return [graph.apply('add', rise, weighBands(c)), ...atEnds];
  });
  return candidates.reduce((a, b) => graph.apply('max', a, b));
}
