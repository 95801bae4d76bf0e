import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fullRect } from '@verdigrid/core/geo/grid';
import { Sources } from '@verdigrid/core/storage/sources';
import { openRaster } from '@verdigrid/core/tiff/raster';
import { expect } from 'vitest';
import { run } from '../../packages/cli/src/library.ts';
import { readPixels } from '../../packages/core/src/tiff/read-pixels.ts';
import { newFolder } from './folders.ts';

export function readJson(path) {
  return JSON.parse(readFileSync(path, 'utf8'));
}

export function assetPath(result, key) {
  return join(dirname(result.item), readJson(result.item).assets[key].href);
}

/** Runs one scene, into a new catalog unless `out` is given. */
export async function runOne(input, options) {
  const [result] = await run({ inputs: [input], out: newFolder(), threads: 1, ...options });
  return result;
}

/** The same, for a scene that must succeed. */
export async function runDone(input, options) {
  const result = await runOne(input, options);
  expect(result.error ?? result.reason).toBeUndefined();
  return result;
}

/** Physical values row by row, with NaN for nodata. */
export async function readProduct(result, id) {
  const sources = new Sources();
  const raster = await openRaster(sources, assetPath(result, id));
  const [band] = raster.bands;
  const stored = await readPixels(sources, raster, band, fullRect(raster.grid));
  return { grid: raster.grid, values: Array.from(stored, (value) => value * band.scale + band.offset) };
}

export async function firstPixel(result, id) {
  return (await readProduct(result, id)).values[0];
}

export function checksums(result) {
  const sums = Object.entries(readJson(result.item).assets).map(([key, asset]) => [key, asset['file:checksum']]);
  // Two items with no files, or with no checksums, would be equal.
  expect(sums).not.toHaveLength(0);
  for (const [key, sum] of sums) expect(sum, key).toMatch(/^1220[0-9a-f]{64}$/);
  return Object.fromEntries(sums);
}
