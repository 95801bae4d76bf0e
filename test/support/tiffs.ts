// TIFFs made in memory, tag by tag.

import { createHash } from 'node:crypto';
import { sum } from '@verdigrid/core/arrays';
import { fullRect } from '@verdigrid/core/geo/grid';
import { encodeGeoKeys, geoKeysOfEpsg } from '@verdigrid/core/tiff/geokeys';
import { openRaster } from '@verdigrid/core/tiff/raster';
import { readPixels } from '../../packages/core/src/tiff/read-pixels.ts';
import { CLASSIC_TIFF, FIELD_TYPE, TAG } from '../../packages/core/src/tiff/tags.ts';
import { writeDirectories } from '../../packages/core/src/tiff/write-directories.ts';

const inMemory = (file) => ({
  async read(_, { range: { offset, length }, into }) {
    const bytes = file.subarray(offset, offset + length);
    into?.set(bytes);
    return { bytes, size: file.length, version: undefined };
  },
});

export async function readTiff(file, rect, band = 0) {
  const raster = await openRaster(inMemory(file), 'test.tif');
  return {
    ...raster,
    values: await readPixels(inMemory(file), raster, raster.bands[band], rect ?? fullRect(raster.grid)),
  };
}

/** A TIFF of one uncompressed pixel, with some of its tags replaced. */
export function tiffWith(tags, { flavour = CLASSIC_TIFF, keys } = {}) {
  const values = {
    [TAG.width]: [1],
    [TAG.height]: [1],
    [TAG.bitsPerSample]: [8],
    [TAG.stripOffsets]: [0],
    [TAG.stripByteCounts]: [1],
    [TAG.pixelScale]: [30, 30, 0],
    [TAG.tiePoints]: [0, 0, 0, 210_300, 5_525_400, 0],
    [TAG.geoKeys]: encodeGeoKeys({ ...geoKeysOfEpsg(32636), ...keys }).table,
    ...tags,
  };
  const isDouble = (tag) => [TAG.pixelScale, TAG.tiePoints, TAG.transformation].includes(tag);
  const fields = Object.entries(values)
    .filter(([, list]) => list)
    .map(([tag, list]) => ({
      tag: Number(tag),
      type: typeof list === 'string' ? FIELD_TYPE.text : isDouble(Number(tag)) ? FIELD_TYPE.double : FIELD_TYPE.long,
      values: typeof list === 'string' ? [...Buffer.from(`${list}\0`)] : list,
    }));
  return writeDirectories([fields], '', flavour);
}

/** The same, followed by strips of stored bytes. An empty one is sparse. */
export function tiffWithStrips(tags, strips) {
  const lengths = strips.map(({ length }) => length);
  const header = (start) =>
    tiffWith({
      ...tags,
      [TAG.stripOffsets]: lengths.map((_, i) => start + sum(lengths.slice(0, i))),
      [TAG.stripByteCounts]: lengths,
    });
  return Buffer.concat([header(header(0).length), ...strips]);
}

/** Numbers written high bit first, then padded to a whole byte. `width` may depend on a number's place. */
export function packBits(values, width) {
  const digits = values.map((value, i) =>
    value.toString(2).padStart(typeof width === 'function' ? width(i) : width, '0'),
  );
  return Buffer.from(
    digits
      .join('')
      .match(/.{1,8}/g)
      .map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2)),
  );
}

/** As test/reference/read_raster.py makes it: one NaN, and no negative zero. */
export function floatChecksum(values) {
  return createHash('sha256')
    .update(Float32Array.from(values, (value) => (Number.isNaN(value) ? Number.NaN : value + 0)))
    .digest('hex');
}
