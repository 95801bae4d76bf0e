// Each file goes through the whole pipeline as a formula that only copies a band, and GDAL then reads both.

import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '@verdigrid/core/arrays';
import { fullRect } from '@verdigrid/core/geo/grid';
import { Sources } from '@verdigrid/core/storage/sources';
import { openRaster } from '@verdigrid/core/tiff/raster';
import { expect, test } from 'vitest';
import { newFolder } from '#test/folders.ts';
import { dataPath, describeWith, python } from '#test/needs.ts';
import { assetPath, readJson, readProduct, runDone, runOne } from '#test/results.ts';
import { floatChecksum } from '#test/tiffs.ts';
import { run } from '../../packages/cli/src/library.ts';
import { readPixels } from '../../packages/core/src/tiff/read-pixels.ts';

const itemOf = (id, href) => ({
  type: 'Feature',
  id,
  collection: 'any',
  properties: { datetime: '2024-06-12' },
  assets: { file: { href } },
});

function copying(count) {
  const bands = Object.fromEntries(
    range(0, count).map((n) => [`b${n}`, { asset: 'file', band: n + 1, scale: 1, offset: 0 }]),
  );
  const formulas = Object.fromEntries(range(0, count).map((n) => [`copy${n}`, `b${n}`]));
  return { sensors: { any: { bands } }, formulas, products: Object.keys(formulas) };
}

async function expectSameAsGdal(paths) {
  const sources = await python('read_raster.py', paths);
  const results = [];
  for (const count of new Set(sources.map(({ bands }) => bands.length))) {
    const inputs = paths.filter((_, i) => sources[i].bands.length === count).map((path) => itemOf(path, path));
    results.push(...(await run({ inputs, out: newFolder(), config: copying(count) })));
  }
  expect(results.map(({ status, error }) => error ?? status)).toEqual(paths.map(() => 'done'));

  const copies = await python(
    'read_raster.py',
    results.flatMap((result) => result.products.map((id) => assetPath(result, id))),
  );
  for (const { id, products, item } of results) {
    const [source, own] = [sources[paths.indexOf(id)], copies.splice(0, products.length)];
    expect
      .soft(
        own.flatMap(({ bands }) => bands),
        id,
      )
      .toEqual(source.bands);
    expect
      .soft(own[0], id)
      .toMatchObject({ crs: source.crs, transform: source.transform.map((value) => expect.closeTo(value, 7)) });
    // To 200 m, because datum shifts differ between libraries.
    const outline = readJson(item).geometry.coordinates.flat(Infinity);
    expect(source.corners.length).toBeGreaterThanOrEqual(4);
    const isOnOutline = ([x, y]) =>
      outline.some((value, i) => i % 2 === 0 && Math.hypot(value - x, outline[i + 1] - y) < 0.002);
    expect
      .soft(
        source.corners.filter((corner) => !isOnOutline(corner)),
        id,
      )
      .toEqual([]);
  }
}

describeWith(['data', 'gdal'], 'JPEG 2000 agrees with GDAL', () => {
  const band = (name) => dataPath('s2-alberta', `${name}.tif`);
  const JP2 = '-of JP2OpenJPEG -a_nodata none -srcwin 0 400 1100 300 -co BLOCKXSIZE=256 -co BLOCKYSIZE=256';
  const LOSSLESS = `${JP2} -co REVERSIBLE=YES -co QUALITY=100`;
  const FOUR = ['B02', 'B03', 'B04', 'B8A'].map(band);
  async function translate(jobs) {
    const folder = newFolder();
    const listed = Object.entries(jobs).map(([name, job]) => ({
      source: band('B04'),
      target: join(folder, `${name}.jp2`),
      ...job,
    }));
    await python('translate.py', listed);
    return listed.map(({ target }) => target);
  }

  test('exactly, where it is lossless', async () => {
    const precincts = Array(5).fill('{256,256}').join(',');
    const kinds = {
      esa: {
        options: `-co NBITS=15 -co RESOLUTIONS=5 -co PRECINCTS=${precincts} -co PLT=YES -co GeoJP2=NO -co BLOCKXSIZE=640`,
      },
      listed: { options: '-co TLM=YES -co TILEPARTS=RESOLUTIONS -co RESOLUTIONS=3 -co PROGRESSION=RPCL' },
      uneven: { options: '-co BLOCKXSIZE=333 -co BLOCKYSIZE=101 -co PROGRESSION=PCRL -co SOP=YES -co EPH=YES' },
      untiled: { options: '-outsize 1000 300 -co BLOCKXSIZE=1000 -co BLOCKYSIZE=300 -co GEOBOXES_AFTER_JP2C=YES' },
      layers: { options: '-co QUALITY=10,50,100 -co GMLJP2V2_DEF=YES -co GeoJP2=NO' },
      twelve: { options: '-co NBITS=12 -scale 0 20000 0 4095' },
      signed: { options: '-ot Int16 -scale 0 3000 -9000 9000' },
      points: { options: '-mo AREA_OR_POINT=Point' },
      degrees: { options: '-a_srs EPSG:4326 -a_ullr 30 50 31.1 49.4 -co GeoJP2=NO' },
      northing: { options: '-a_srs EPSG:3035 -a_ullr 4400000 3000000 4411000 2997000 -co GeoJP2=NO' },
      bands: { source: FOUR, options: '-co TILEPARTS=COMPONENTS' },
      colours: { source: FOUR.slice(1), options: '-ot Byte -scale 0 4000 -co YCC=YES' },
      alpha: { source: FOUR, options: '-ot Byte -scale 2000 4000 -co ALPHA=YES' },
    };
    // GDAL takes the first of two values for an option.
    const jobs = Object.entries(kinds).map(([name, job]) => [name, { ...job, options: `${job.options} ${LOSSLESS}` }]);
    await expectSameAsGdal(await translate(Object.fromEntries(jobs)));
  });

  test('to one step, where it is lossy', async () => {
    const [lossy] = await translate({ lossy: { options: `${JP2} -co QUALITY=10` } });
    await python('translate.py', [{ source: lossy, target: `${lossy}.tif` }]);
    const [ours, gdals] = await Promise.all(
      [lossy, `${lossy}.tif`].map(async (path) => {
        const raster = await openRaster(new Sources(), path);
        return readPixels(new Sources(), raster, raster.bands[0], fullRect(raster.grid));
      }),
    );
    expect(ours).toHaveLength(1100 * 300);
    expect(ours.filter((value, i) => !(Math.abs(value - gdals[i]) <= 1))).toHaveLength(0);
  });
});

describeWith(['data', 'gdal'], 'TIFFs agree with GDAL', () => {
  const band = (name) => dataPath('s2-alberta', `${name}.tif`);
  const WINDOW = '-srcwin 0 400 1100 150';
  const SPARSE = '-srcwin -600 -20 1100 300 -co SPARSE_OK=YES -co TILED=YES';

  async function translate(variants, source = band('B04')) {
    const folder = newFolder();
    const jobs = variants.map((variant) => {
      const { options = '', ...rest } = typeof variant === 'string' ? { options: variant } : variant;
      const target = join(folder, `${`${options} ${rest.warp ?? ''}`.replace(/\W+/g, '_').slice(0, 200)}.tif`);
      return {
        source,
        target,
        options: options.includes('-srcwin') || rest.warp ? options : `${WINDOW} ${options}`,
        ...rest,
      };
    });
    await python('translate.py', jobs);
    return jobs.map(({ target }) => target);
  }
  const crossed = (...lists) => lists.reduce((all, list) => all.flatMap((a) => list.map((b) => `${a} ${b}`)));
  const ORDERS = ['-co TILED=YES', '-co ENDIANNESS=BIG'];

  test('in every compression, tiled and stripped, in either byte order', async () => {
    const codecs = ['NONE', 'DEFLATE', 'LZW', 'ZSTD', 'PACKBITS', 'LERC', 'LERC_DEFLATE', 'LERC_ZSTD'].map(
      (name) => `-co COMPRESS=${name}`,
    );
    await expectSameAsGdal(
      await translate([
        ...crossed(codecs, ORDERS),
        '-co BIGTIFF=YES',
        '-co BIGTIFF=YES -co ENDIANNESS=BIG -co TILED=YES',
      ]),
    );
  });

  test('in every sample type and predictor', async () => {
    const integers = [
      '-ot Byte -scale 0 3000 0 255',
      '-ot UInt16',
      '-ot Int16 -scale 0 1 -900 -899',
      '-ot UInt32 -scale 0 1 0 999',
      '-ot Int32 -scale 0 1 0 -999',
    ];
    // No nodata: GDAL 3.6 scrambles big-endian floats under predictor 3, into values that float32 cannot tell from 0.
    const floats = ['Float32', 'Float64'].map((type) => `-ot ${type} -scale 0 10000 -0.1 0.9 -a_nodata none`);
    const predicted = [
      ...crossed([...integers, ...floats], ['-co PREDICTOR=2 -co COMPRESS=LZW']),
      ...crossed(floats, ['-co PREDICTOR=3 -co COMPRESS=DEFLATE']),
    ];
    await expectSameAsGdal(await translate(crossed(predicted, ORDERS)));
  });

  test('with NaN, sparse tiles, masks, one strip, and a header longer than the first read', async () => {
    const NAN = '-ot Float32 -a_nodata nan';
    const variants = [
      SPARSE,
      `${SPARSE} -a_nodata none`,
      `${SPARSE} ${NAN}`,
      `${SPARSE} ${NAN} -co COMPRESS=LERC`,
      `${SPARSE} -a_nodata none -mask mask,1`,
    ];
    const layouts = [
      '-co BLOCKYSIZE=150',
      '-co BLOCKYSIZE=150 -co COMPRESS=DEFLATE',
      '-srcwin 0 0 1100 1100 -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16',
    ];
    await expectSameAsGdal(await translate([...variants, ...layouts]));
  });

  test('with several bands in one file', async () => {
    const layouts = crossed(
      ['-co INTERLEAVE=PIXEL', '-co INTERLEAVE=BAND'],
      [
        '-co COMPRESS=LZW -co PREDICTOR=2',
        '-ot Float32 -co COMPRESS=ZSTD -co PREDICTOR=3 -co TILED=YES',
        '-co COMPRESS=LERC',
      ],
    );
    await expectSameAsGdal(await translate(layouts, ['B02', 'B03', 'B04'].map(band)));
  });

  const RGB = ['B04', 'B03', 'B02'].map(band);
  /** Neither side is a multiple of 8, or of a block. */
  const ODD_WINDOW = '-srcwin 0 400 203 37';
  const BLOCKS = ['-co BLOCKYSIZE=5', '-co TILED=YES -co BLOCKXSIZE=48 -co BLOCKYSIZE=16'];
  const ENDIANNESS = ['-co ENDIANNESS=LITTLE', '-co ENDIANNESS=BIG'];
  const INTERLEAVES = ['-co INTERLEAVE=PIXEL', '-co INTERLEAVE=BAND'];
  const BYTE_CODECS = ['NONE', 'DEFLATE', 'LZW', 'ZSTD', 'PACKBITS'].map((name) => `-co COMPRESS=${name}`);
  const HALF = '-ot Float32 -scale 0 1500 -0.7 0.9 -co NBITS=16';
  /** Stretched, so that the highest bit is used. */
  const depth = (bits) =>
    `-ot ${bits < 8 ? 'Byte' : bits < 16 ? 'UInt16' : 'UInt32'} -scale 0 1499 0 ${2 ** bits - 1} -co NBITS=${bits}`;
  const DEPTHS = range(1, 32).filter((bits) => bits !== 8 && bits !== 16);
  /** One for each way of unpacking, and for each type that results. */
  const PACKINGS = [...[1, 5, 15, 19, 24, 31].map(depth), HALF];

  test('at every bit depth, tiled and stripped, in either byte order, with one band or several', async () => {
    const variants = crossed([`${ODD_WINDOW} -a_nodata none`], [...DEPTHS.map(depth), HALF], BLOCKS, ENDIANNESS);
    await expectSameAsGdal([...(await translate(variants)), ...(await translate(crossed(variants, INTERLEAVES), RGB))]);
  }, 600_000);

  test('with packed samples in every compression, and float16 under every predictor', async () => {
    const predicted = crossed(
      [`${HALF} -a_nodata none -co COMPRESS=DEFLATE`],
      ['-co PREDICTOR=2', '-co PREDICTOR=3'],
      INTERLEAVES,
      ENDIANNESS,
    );
    await expectSameAsGdal(
      await translate(crossed([ODD_WINDOW], [...crossed(PACKINGS, BYTE_CODECS), ...predicted], BLOCKS), RGB),
    );
  });

  test('with packed samples that are sparse, masked, nodata, in one strip, or wider than a window', async () => {
    const layouts = [
      SPARSE,
      `${SPARSE} -a_nodata none`,
      `${SPARSE} -a_nodata 1`,
      `${SPARSE} -a_nodata none -mask mask,1`,
      '-co BLOCKYSIZE=150',
      '-srcwin 0 0 1099 1100 -co COMPRESS=DEFLATE -co BIGTIFF=YES',
    ];
    await expectSameAsGdal(await translate([...crossed(PACKINGS, layouts), `${SPARSE} ${HALF} -a_nodata nan`]));
  });

  test('in the overviews of packed samples', async () => {
    const paths = await translate(
      crossed(PACKINGS, [
        '-srcwin 0 400 301 203 -co TILED=YES -co BLOCKXSIZE=64 -co BLOCKYSIZE=64 -co COMPRESS=DEFLATE',
      ]).map((options) => ({ options, overviews: [2, 4] })),
    );
    const expected = await python('read_raster.py', paths);
    for (const [index, path] of paths.entries()) {
      const raster = await openRaster(new Sources(), path);
      const levels = raster.bands[0].overviews.map(async (level) =>
        floatChecksum(await readPixels(new Sources(), raster, level, fullRect(level.image.format))),
      );
      expect(levels).toHaveLength(2);
      expect.soft(await Promise.all(levels), path).toEqual(expected[index].overviews);
    }
  });

  test('in JPEG, as grey, RGB and YCbCr', async () => {
    const jpeg = crossed(
      [`${ODD_WINDOW} -ot Byte -scale 0 1500 0 255 -co COMPRESS=JPEG`],
      ['-co TILED=YES', '-co BLOCKYSIZE=16'],
    );
    await expectSameAsGdal(
      await translate(crossed(jpeg, ['-co INTERLEAVE=BAND', '-co PHOTOMETRIC=RGB', '-co PHOTOMETRIC=YCBCR']), RGB),
    );
  });

  test('in geographic, national and user-defined coordinate systems', async () => {
    const custom = [
      '+proj=sinu +R=6371007.181',
      '+proj=laea +lat_0=51 +lon_0=-115 +datum=WGS84',
      '+proj=aea +lat_1=50 +lat_2=58 +lon_0=-120 +datum=NAD83 +units=us-ft',
    ];
    const systems = [
      'EPSG:4326',
      'EPSG:3857',
      'EPSG:3400',
      'EPSG:3413',
      'EPSG:2256',
      'EPSG:4269',
      ...custom.map((text) => `"${text}"`),
    ];
    await expectSameAsGdal(await translate(systems.map((system) => ({ warp: `-t_srs ${system} -ts 200 200` }))));
  });

  test('in the sample files, of which the one placed by control points is refused', async () => {
    const [refused, ...others] = [
      'cog_gcps_ovr.tif',
      ...readdirSync(dataPath('geotiff-variety')).filter((name) => !name.includes('gcps')),
    ].map((name) => dataPath('geotiff-variety', name));
    await expectSameAsGdal([...others, dataPath('modis-ndvi-year/2013-09-14/NDVI.tif')]);
    expect((await runOne(itemOf('gcps', refused), { config: copying(1) })).error).toContain(
      'placed only by ground control points',
    );
  });

  test('and bands whose extents differ give the clean result where they overlap', async () => {
    const folder = newFolder();
    for (const file of ['item.json', 'SCL.tif']) copyFileSync(dataPath('s2-bolzano', file), join(folder, file));
    const cut = (file, options) => ({ source: dataPath('s2-bolzano', file), target: join(folder, file), options });
    await python('translate.py', [cut('B04.tif', '-srcwin 100 50 700 600'), cut('B08.tif', '-srcwin 0 0 600 705')]);
    const ndviOf = async (scene) => readProduct(await runDone(scene, { products: ['ndvi'] }), 'ndvi');
    const [whole, { grid, values }] = [await ndviOf(dataPath('s2-bolzano')), await ndviOf(folder)];
    expect(grid).toEqual({ ...whole.grid, width: 600 });
    const expected = (x, y) => (x >= 100 && y >= 50 && y < 650 ? whole.values[y * 935 + x] : Number.NaN);
    expect(values.filter(Number.isFinite).length).toBeGreaterThan(250_000);
    expect(values.every((value, i) => Object.is(value, expected(i % 600, Math.floor(i / 600))))).toBe(true);
  });
});
