// Cuts a season of ndvi into fields: even ground seeds them, they grow until they meet, and like neighbours join.

import { at, extent, range } from '@verdigrid/core/arrays';
import { connectedGroups } from './connected-groups.ts';
import { meanGradient, NDVI_SCALE, type NdviStack, UNSEEN } from './ndvi-stack.ts';
import { Region } from './region.ts';

export interface Segments {
  /** For each pixel, the index of its field, or NONE. The pixels of a field hang together by their sides. */
  labels: Int32Array;
  fields: { pixels: number; leastNdvi: number; greatestNdvi: number }[];
}

const NONE = -1;

/** Of the gradient. The higher ones seed the fields that are rough all over, which their neighbours would swallow. */
const SEED_QUANTILES = [0.5, 0.7, 0.85];
const LEAST_SEED_PIXELS = 5;
/** Neighbours whose ndvi differs by less are one field. Half of a large field is rougher than the median, which splits its seeds. */
const ALIKE_NDVI = 0.05;
/** Ground that differs by more from every field beside it is something else, such as a pond, if it is wide enough. */
const UNLIKE_NDVI = 0.2;

function neighboursIn({ width, height }: NdviStack): (pixel: number) => number[] {
  return (pixel) => {
    const near = [];
    if (pixel % width > 0) near.push(pixel - 1);
    if (pixel % width < width - 1) near.push(pixel + 1);
    if (pixel >= width) near.push(pixel - width);
    if (pixel < width * (height - 1)) near.push(pixel + width);
    return near;
  };
}

function addSeed(stack: NdviStack, pixels: readonly number[], labels: Int32Array, seeds: Region[]): void {
  const seed = new Region(stack.dates);
  for (const pixel of pixels) {
    labels[pixel] = seeds.length;
    seed.add(stack, pixel);
  }
  seeds.push(seed);
}

/** Connected runs of even pixels. A rougher run is a seed only if no smoother one lies within it. */
function plantSeeds(stack: NdviStack, gradients: Float32Array, labels: Int32Array): Region[] {
  const seen = gradients.filter((gradient) => !Number.isNaN(gradient)).sort();
  const seeds: Region[] = [];
  for (const quantile of SEED_QUANTILES) {
    const roughest = seen[Math.floor(quantile * seen.length)] ?? Number.NaN;
    const isEven = Uint8Array.from(gradients, (gradient) => Number(gradient <= roughest));
    for (const run of connectedGroups(isEven, stack.width)) {
      if (run.length < LEAST_SEED_PIXELS || run.some((pixel) => labels[pixel] !== NONE)) continue;
      addSeed(stack, run, labels, seeds);
    }
  }
  return seeds;
}

/** The middles of what no region has taken. The mixed pixels along a border are too narrow to have one. */
function seedLeftOvers(stack: NdviStack, gradients: Float32Array, labels: Int32Array, seeds: Region[]): void {
  const neighbours = neighboursIn(stack);
  const isLeft = (pixel: number): boolean => labels[pixel] === NONE && !Number.isNaN(gradients[pixel]);
  const isMiddle = Uint8Array.from(labels, (_, pixel) => Number(isLeft(pixel) && neighbours(pixel).every(isLeft)));
  for (const run of connectedGroups(isMiddle, stack.width)) {
    if (run.length >= LEAST_SEED_PIXELS) addSeed(stack, run, labels, seeds);
  }
}

/** Ring by ring, each pixel joins the region beside it whose seed is most like it, if that is within `reach`. */
function grow(
  stack: NdviStack,
  gradients: Float32Array,
  labels: Int32Array,
  seeds: readonly Region[],
  reach: number,
): void {
  const neighbours = neighboursIn(stack);
  const isWaiting = Uint8Array.from(gradients, (gradient, pixel) =>
    Number(!Number.isNaN(gradient) && labels[pixel] === NONE),
  );
  const likeliest = (pixel: number): number => {
    const ndviOn = (date: number): number => {
      const value = stack.values[pixel * stack.dates + date] ?? UNSEEN;
      return value === UNSEEN ? Number.NaN : value / NDVI_SCALE;
    };
    const beside = neighbours(pixel)
      .map((next) => labels[next] ?? NONE)
      .filter((label) => label !== NONE);
    const distances = beside.map((label) => at(seeds, label).distanceTo(ndviOn));
    const least = Math.min(...distances);
    return least <= reach ? at(beside, distances.indexOf(least)) : NONE;
  };
  const nextRing = (pixels: Iterable<number>): number[] => {
    const ring = [];
    for (const pixel of pixels) {
      for (const next of labels[pixel] === NONE ? [] : neighbours(pixel)) {
        if (isWaiting[next]) ring.push(next);
        isWaiting[next] = 0;
      }
    }
    return ring;
  };
  for (let ring = nextRing(labels.keys()); ring.length > 0; ring = nextRing(ring)) {
    for (const [index, label] of ring.map(likeliest).entries()) {
      labels[at(ring, index)] = label;
      // Another region may yet come beside it.
      isWaiting[at(ring, index)] = Number(label === NONE);
    }
  }
}

/** The most alike first. It gives, for each region, the one that it has become a part of. */
function joinAlike({ width }: NdviStack, labels: Int32Array, seeds: readonly Region[]): number[] {
  const borders = new Set<number>();
  labels.forEach((label, pixel) => {
    for (const other of [pixel % width < width - 1 ? labels[pixel + 1] : NONE, labels[pixel + width]])
      if (other !== undefined && other !== label && Math.min(label, other) !== NONE)
        borders.add(Math.min(label, other) * seeds.length + Math.max(label, other));
  });
  const parents = range(0, seeds.length);
  const rootOf = (label: number): number => {
    let root = label;
    while (parents[root] !== root) root = at(parents, root);
    parents[label] = root;
    return root;
  };
  const distance = (a: number, b: number): number => at(seeds, a).distanceTo((date) => at(seeds, b).meanOn(date));
  const pairs = [...borders]
    .map((border) => [Math.floor(border / seeds.length), border % seeds.length] as const)
    .map(([a, b]) => ({ a, b, apart: distance(a, b) }))
    .sort((first, second) => first.apart - second.apart);
  for (const pair of pairs) {
    const [a = 0, b = 0] = [rootOf(pair.a), rootOf(pair.b)].sort((x, y) => at(seeds, y).pixels - at(seeds, x).pixels);
    if (a === b || distance(a, b) >= ALIKE_NDVI) continue;
    at(seeds, a).absorb(at(seeds, b));
    parents[b] = a;
  }
  return parents.map((_, label) => rootOf(label));
}

/** Fields are numbered in the reading order of their first pixels. */
export function segment(stack: NdviStack): Segments {
  const gradients = meanGradient(stack);
  const labels = new Int32Array(gradients.length).fill(NONE);
  const seeds = plantSeeds(stack, gradients, labels);
  // Each takes what is like it first, so that the quickest to reach a border does not cross it.
  for (const reach of [ALIKE_NDVI, UNLIKE_NDVI]) grow(stack, gradients, labels, seeds, reach);
  seedLeftOvers(stack, gradients, labels, seeds);
  for (const reach of [UNLIKE_NDVI, Infinity]) grow(stack, gradients, labels, seeds, reach);
  const roots = joinAlike(stack, labels, seeds);

  const numbers = new Map<number, number>();
  const fields: Segments['fields'] = [];
  labels.forEach((label, pixel) => {
    if (label === NONE) return;
    const root = at(roots, label);
    if (!numbers.has(root)) {
      const means = range(0, stack.dates).map((date) => at(seeds, root).meanOn(date));
      const [leastNdvi, greatestNdvi] = extent(means.filter(Number.isFinite));
      numbers.set(root, fields.push({ pixels: 0, leastNdvi, greatestNdvi }) - 1);
    }
    labels[pixel] = numbers.get(root) ?? NONE;
    at(fields, at(labels, pixel)).pixels++;
  });
  return { labels, fields };
}
