import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { newFolder } from '../../../../test/support/folders.ts';
import { bigEndian, box, codestream, geoJp2Box, gmlBox, jp2, segment } from '../../../../test/support/jpeg2000.ts';
import { readProduct, runDone } from '../../../../test/support/results.ts';
import { texture } from '../../../../test/support/scenes.ts';
import { tiffWith } from '../../../../test/support/tiffs.ts';
import { range, sum } from '../arrays.ts';
import { CorruptRasterError, InvalidInputError, LimitError } from '../errors.ts';
import { fullRect } from '../geo/grid.ts';
import { epsgCode } from '../tiff/geokeys.ts';
import { openRaster } from '../tiff/raster.ts';
import { readPixels } from '../tiff/read-pixels.ts';
import { TAG } from '../tiff/tags.ts';

const STATED = { epsg: 32633, transform: [10, 0, 500_000, 0, -10, 4_000_000] };
const value = texture(0, 2 ** 15);
const PLAIN = codestream({ value, width: 40, height: 36 });

function pixels(valueAt, { left, top, right, bottom }) {
  return Float32Array.from(range(top, bottom).flatMap((y) => range(left, right).map((x) => valueAt(x, y))));
}

/** The file is in memory. Its address only makes it count as remote. */
async function open(file, stated = STATED) {
  const requests = [];
  const reader = {
    async read(_, { range: { offset, length }, into }) {
      const bytes = file.subarray(offset, offset + length);
      requests.push(bytes.length);
      into?.set(bytes);
      return { bytes, size: file.length, version: undefined };
    },
  };
  const raster = await openRaster(reader, 'https://127.0.0.1/test.jp2', stated);
  return {
    ...raster,
    requests,
    read: (rect = fullRect(raster.grid)) => readPixels(reader, raster, raster.bands[0], rect),
  };
}

const readAll = async (file) => (await open(file)).read();

function patched(file, offset, bytes) {
  const copy = Buffer.from(file);
  copy.set(bytes, offset);
  return copy;
}
const markerAt = (file, marker) => file.indexOf(bigEndian(2, marker));

test('any rectangle of any layout reads back as it was written', async () => {
  // A tile of one pixel at an odd place does not survive OpenJPEG's own round trip. GDAL's files test odd sizes.
  const fours = (min, max) => fc.integer({ min, max }).map((count) => 4 * count);
  const layouts = fc.record({
    width: fours(1, 17),
    height: fours(1, 17),
    tile: fc.constantFrom(20, 32, 44, 128),
    bits: fc.constantFrom(8, 12, 15, 16),
    isSigned: fc.boolean(),
    tileStart: fc.tuple(fours(0, 17), fours(0, 17)),
    inset: fc.tuple(fours(0, 4), fours(0, 4)),
    parts: fc.integer({ min: 1, max: 3 }),
    hasLengths: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(layouts, fc.nat(69), fc.nat(69), async ({ inset, ...layout }, x, y) => {
      const { width, height, bits, isSigned, tileStart } = layout;
      // The encoder has no room for noise of the full depth.
      const least = isSigned ? -(2 ** (bits - 1)) : 0;
      const ramp = (column, row) =>
        least + (((column + 3 * row) * 2 ** (bits - 8) + (value(column, row) & 1)) % 2 ** bits);
      const start = tileStart.map((first, axis) => first + inset[axis]);
      const rect = { left: x % width, top: y % height, right: width, bottom: height };
      const raster = await open(codestream({ ...layout, start, value: ramp }));
      expect(await raster.read(rect)).toEqual(pixels(ramp, rect));
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('a last part may leave its length out, and a wrong table of lengths is passed over', async () => {
  const expected = pixels(value, fullRect({ width: 40, height: 36 }));
  const open = patched(PLAIN, PLAIN.lastIndexOf(bigEndian(4, 0xff90000a)) + 6, bigEndian(4, 0));
  expect(await readAll(open)).toEqual(expected);
  await expect(readAll(open.subarray(0, -9))).rejects.toThrow(CorruptRasterError);
  const listed = codestream({ value, width: 40, height: 36, hasLengths: true });
  expect(await readAll(patched(listed, markerAt(listed, 0xff55) + 8, bigEndian(4, 99)))).toEqual(expected);
});

describe('finding 121 tiles', () => {
  const layout = { value, width: 176, tile: 16 };
  const LAST_TILE = { left: 160, top: 160, right: 176, bottom: 176 };

  test.each([
    ['from a table of lengths takes one request', { padding: 2, hasLengths: true }, 1],
    ['in small interleaved parts takes two', { parts: 3 }, 2],
    ['in large parts takes a small one for each', { padding: 2 }, 121],
  ])('%s', async (_, options, most) => {
    const { requests, read } = await open(codestream({ ...layout, ...options }));
    expect(requests.length).toBeLessThanOrEqual(most);
    expect(sum(requests)).toBeLessThan(120_000);
    expect(await read(LAST_TILE)).toEqual(pixels(value, LAST_TILE));
  });

  test('in a large remote file, by stretches, is not misled by a false marker', async () => {
    const file = codestream({ ...layout, padding: 5 });
    const falseMarker = Buffer.concat([bigEndian(4, 0xff90000a), bigEndian(2, 7), bigEndian(4, 500)]);
    for (const bytes of [file, patched(file, (file.length >> 1) + 1000, falseMarker)])
      expect(await readAll(bytes)).toEqual(pixels(value, fullRect({ width: 176, height: 176 })));
  });
});

describe('georeferencing', () => {
  const GEO_JP2 = geoJp2Box(tiffWith({}));
  const GML = gmlBox(32635, '600005 5900035', '10 0', '0 -10');
  const IMAGE = box('jp2c', PLAIN);
  const placed = async (file, stated) => {
    const { grid, crs } = await open(file, stated);
    return [epsgCode(crs), grid.originX, grid.originY, grid.pixelWidth, grid.pixelHeight];
  };

  test.each([
    ['GeoJP2 comes first', jp2(GML, GEO_JP2, IMAGE), [32636, 210_300, 5_525_400, 30, -30]],
    ["GML places the first pixel's centre", jp2(IMAGE, GML), [32635, 600_000, 5_900_040, 10, -10]],
    ['GML may have north first', jp2(gmlBox(4326, '49.75 30.5', '0 1', '-0.5 0'), IMAGE), [4326, 30, 50, 1, -0.5]],
    [
      'an empty GeoJP2 box leaves it to the item',
      jp2(geoJp2Box(tiffWith({ [TAG.tiePoints]: null })), IMAGE),
      [32633, 500_000, 4_000_000, 10, -10],
    ],
  ])('%s', async (_, file, expected) => expect(await placed(file)).toEqual(expected));

  test.each([
    ['a box', { transform: undefined, bbox: [500_000, 3_999_280, 500_800, 4_000_000] }],
    ['the shape of finer bands', { shape: [72, 79] }],
    ['the box of finer bands', { bbox: [500_000, 3_999_280, 500_800, 4_000_000] }],
  ])('an item may state %s', async (_, stated) => {
    expect(await placed(PLAIN, { ...STATED, ...stated })).toEqual([32633, 500_000, 4_000_000, 20, -20]);
  });

  test.each([
    [PLAIN, {}, 'no georeferencing'],
    [PLAIN, { ...STATED, shape: [50, 50] }, "its item's grid has 50 × 50"],
    [PLAIN, { ...STATED, transform: [10, 1, 0, 1, -10, 0] }, 'rotated'],
    [jp2(gmlBox(32635, '0 0', '0 10', '10 0'), IMAGE), STATED, 'rotated'],
  ])('is never guessed %#', (file, stated, message) => expect(open(file, stated)).rejects.toThrow(message));
});

describe('a damaged file', () => {
  const FILES = [
    jp2(geoJp2Box(tiffWith({})), box('jp2c', codestream({ value, width: 12, tile: 8, parts: 2, hasLengths: true }))),
    jp2(gmlBox(32635, '5 5', '10 0', '0 -10'), box('jp2c', codestream({ value, width: 12, tile: 8 }))),
    codestream({ value, width: 6, tile: 4, start: [1, 1] }),
  ];
  const CORNER = { left: 0, top: 0, right: 12, bottom: 12 };

  test('with any bytes changed is read or refused by name, and spoils no other', async () => {
    const changes = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 255))), {
      minLength: 1,
      maxLength: 3,
    });
    const outcomes = new Set();
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...FILES), changes, async (file, edits) => {
        const damaged = edits.reduce((bytes, [place, byte]) => patched(bytes, place % file.length, [byte]), file);
        const error = await open(damaged)
          .then(({ read }) => read(CORNER))
          .then(
            () => undefined,
            (fault) => fault,
          );
        outcomes.add(error?.name);
        if (error) expect(error).toBeInstanceOf(InvalidInputError);
        if (error) expect(error.message).toContain('test.jp2');
      }),
      { seed: 2, numRuns: 300 },
    );
    expect([...outcomes]).toEqual(expect.arrayContaining([undefined, 'CorruptRasterError', 'LimitError']));
    expect(await readAll(PLAIN)).toEqual(pixels(value, fullRect({ width: 40, height: 36 })));
  });

  test('cut anywhere before its closing marker is refused', async () => {
    for (const file of FILES)
      for (const length of range(0, file.length - 2))
        await expect(readAll(file.subarray(0, length)), `${length} bytes`).rejects.toThrow(CorruptRasterError);
  });

  const one = codestream({ value, width: 8 });
  const sized = (side) => patched(one, 8, bigEndian(4, side, side, 0, 0, side, side));
  const style = (layers, ...precincts) =>
    segment(
      0xff52,
      bigEndian(1, precincts.length > 0 ? 1 : 0, 0),
      bigEndian(2, layers),
      bigEndian(1, 0, 2, 0, 0, 0, 1, ...precincts),
    );
  const inserted = (file, offset, bytes) => Buffer.concat([file.subarray(0, offset), bytes, file.subarray(offset)]);
  const inMainHeader = (file, bytes) => inserted(file, markerAt(file, 0xff90), bytes);
  const inTileHeader = (file, bytes) =>
    patched(inserted(file, markerAt(file, 0xff93), bytes), markerAt(file, 0xff90) + 6, bigEndian(4, 0));

  test.each([
    ['samples in one JPEG 2000 tile', sized(60_000)],
    ['code-blocks in one tile', inMainHeader(sized(4096), style(1))],
    ['packets in one tile', inMainHeader(sized(512), style(65_535, 0x33, 0x33, 0x33))],
    ['packets in one tile', inTileHeader(sized(512), style(65_535, 0x33, 0x33, 0x33))],
  ])('that asks for too many %s never reaches the decoder', async (what, file) => {
    const reading = open(file).then(({ read }) => read(CORNER));
    await expect(reading).rejects.toThrow(LimitError);
    await expect(reading).rejects.toThrow(what);
  });
});

describe('an item', () => {
  const [red, nir] = [texture(1200, 1300, 1), texture(3000, 3100, 2)];
  function itemWith(keys, properties) {
    const folder = newFolder();
    const bands = {
      red: { value: red, parts: 2 },
      nir: { value: nir },
      scl: { value: (x) => (x < 10 ? 4 : 9), width: 20, bits: 8 },
    };
    const assets = Object.entries(keys).map(([key, band]) => {
      writeFileSync(join(folder, `${key}.j2k`), codestream({ width: 40, ...bands[band] }));
      return [key, { href: join(folder, `${key}.j2k`) }];
    });
    const grid = { 'proj:code': 'EPSG:32633', 'proj:transform': STATED.transform, 'proj:shape': [40, 40] };
    return {
      type: 'Feature',
      id: 'S2A_synthetic',
      properties: { datetime: '2024-06-12', 's2:processing_baseline': '05.10', ...grid, ...properties },
      assets: Object.fromEntries(assets),
    };
  }

  test.each([
    [
      'with a band at two resolutions gives the finer',
      { B04_20m: 'scl', B04_10m: 'red', B08_10m: 'nir', SCL_20m: 'scl' },
      {},
    ],
    [
      "of Earth Search keeps the offset in ESA's files, though it is out of the COGs",
      { 'red-jp2': 'red', 'nir-jp2': 'nir', 'scl-jp2': 'scl' },
      { 'earthsearch:boa_offset_applied': true },
    ],
  ])('%s', async (_, keys, properties) => {
    const { values } = await readProduct(await runDone(itemWith(keys, properties), { products: ['ndvi'] }), 'ndvi');
    const ndvi = (x, y) => (x < 20 ? (nir(x, y) - red(x, y)) / (nir(x, y) + red(x, y) - 2000) : Number.NaN);
    const expected = Array.from(pixels(ndvi, fullRect({ width: 40, height: 40 })));
    expect(values).toEqual(expected.map((own) => (Number.isNaN(own) ? own : expect.closeTo(own, 3))));
  });
});
