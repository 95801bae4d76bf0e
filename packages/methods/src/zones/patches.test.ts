import { range, sum } from '@verdigrid/core/arrays';
import { TILE_SIZE } from '@verdigrid/core/tiff/cog-layout';
import { expect, test } from 'vitest';
import { PatchTally, packPatches, unpackPatches } from './patches.ts';

/** A square zone some way into the second tile, whose north-west quarter is dry. */
test.each([
  ['a field of fewer pixels than patches', 2, 30],
  ['one whose pixels straddle them', 10, 30],
  ['a district', 320, 30],
  ['a zone across the antimeridian', 10, 179.995],
])('the pixels of %s fall in the patches under them', (_, side, west) => {
  const [left, top, degrees] = [TILE_SIZE + 7, 5, 0.001];
  const wrapped = (lon) => (lon > 180 ? lon - 360 : lon);
  const zone = { hectares: side ** 2, bbox: [west, 50 - side * degrees, wrapped(west + side * degrees), 50] };
  const pixels = range(0, side ** 2).map((pixel) => [pixel % side, Math.floor(pixel / side)]);
  const tally = new PatchTally(zone, [{ below: 0.3 }, { above: 0.8 }]);
  tally.add({
    tile: { left: TILE_SIZE, top: 0 },
    rect: { left, top, right: left + side, bottom: top + side },
    toLonLat: ([x, y]) => [wrapped(west + (x - left) * degrees), 50 - (y - top) * degrees],
    length: pixels.length,
    places: pixels.map(([x, y]) => (top + y) * TILE_SIZE + 7 + x),
    values: pixels.map(([x, y]) => (x < side / 2 && y < side / 2 ? 0.2 : 0.8)),
    shares: pixels.map(() => 1),
    pixelHectares: 1,
  });
  const stored = (patches) => [...unpackPatches(packPatches(patches))].map((share) => Math.round(6400 * share));
  expect(stored(tally.seen)).toEqual(Array(64).fill(100));
  expect(stored(tally.past[0])).toEqual(range(0, 64).map((patch) => (patch % 8 < 4 && patch < 32 ? 100 : 0)));
  expect(sum([...tally.past[1]])).toBe(0);
});
