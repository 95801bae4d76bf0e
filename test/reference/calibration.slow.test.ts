import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { measureAccuracy } from '@verdigrid/methods/calibration/accuracy';
import { calibrate } from '@verdigrid/methods/calibration/calibrate';
import { expect, test } from 'vitest';
import { verdigrid } from '#test/command.ts';
import { jsonFile, newFolder } from '#test/folders.ts';
import { dataPath, describeWith, python } from '#test/needs.ts';
import { readJson, readProduct } from '#test/results.ts';
import { fill } from '#test/site.ts';
import { smooth } from '../../packages/methods/src/calibration/lowess.ts';
import { readFieldData } from '../../packages/operations/src/ground-data/field-data.ts';

const OPTIONS = { degree: 2, knots: 4, span: 2 / 3, alpha: 0.05 };
const SWISS = dataPath('leaf-area/swiss-wheat.csv');
const field = (name) => `examples/field/${name}.csv`;
const near = (value, digits = 3) => expect.closeTo(value, digits);

async function rowsOf(path, y, xs, group) {
  return (
    await readFieldData(
      path,
      [y, 'y'],
      xs.map((x) => [x, 'x']),
      { group },
    )
  ).rows;
}
async function judge(path, observed, predicted) {
  const rows = await rowsOf(path, observed, [predicted]);
  return measureAccuracy(
    rows.map(({ y }) => y),
    rows.map(({ x }) => x[0]),
  );
}
const json = async (...args) => JSON.parse((await verdigrid([...args, '--json'])).stdout);

test('the Kyiv forests give the published fits, and the spline does better than the line', async () => {
  const rows = await rowsOf(field('kyiv-lai'), 'lai', ['ndvi']);
  const [line, log, quadratic, spline] = ['linear', 'log', 'poly', 'spline'].map((method) =>
    calibrate(rows, method, OPTIONS),
  );
  expect(line).toMatchObject({
    fit: { coefficients: [near(0.8953, 4), near(1.3519, 4)] },
    fitted: { n: 349, r2: near(0.157), rmse: near(0.344) },
  });
  expect([log.fitted.r2, quadratic.fitted.r2]).toEqual([near(0.177), near(0.18)]);
  expect(spline.fitted.r2).toBeGreaterThan(line.fitted.r2);
});

test('the default curve of lai has its stated error on the Kyiv forests', async () => {
  const path = join(newFolder(), 'renamed.csv');
  writeFileSync(path, readFileSync(field('kyiv-lai'), 'utf8').replace(',lai,', ',ground,'));
  expect((await judge(path, 'ground', 'lai')).rmse).toBeCloseTo(0.375, 2);
});

test('validate gives the biases of the Holosiiv plots', async () => {
  const flags = ['--observed', 'lai_ground', '--predicted', 'lai_satellite', '--group', 'plot'];
  expect(await json('validate', field('holosiiv-lai-validation'), ...flags)).toMatchObject({
    n: 54,
    bias: near(0.333),
    rmse: near(707 / 1000),
    groups: [0.52, 0.34, 0.04, 0.38, 0.26, 0.46].map((bias) => ({ bias: near(bias, 2) })),
  });
});

test("the studies' temperatures, carbon uptake and yields give their figures", async () => {
  expect(await judge(field('kyiv-temperature-validation'), 'contact_c', 'landsat_c')).toMatchObject({
    mae: near(3.14, 2),
    rmse: near(3.73, 2),
    bias: near(-0.49, 2),
  });
  const lineOf = async (name, y, x) => calibrate(await rowsOf(field(name), y, [x]), 'linear', OPTIONS);
  expect(await lineOf('wheat-gpp', 'gep_umol_m2_s * 0.0010368', 'modis_gpp_8day_dn * 0.0001 / 8')).toMatchObject({
    fit: { coefficients: [near(0.002955, 6), near(2.862)] },
    fitted: { r2: near(0.924) },
  });
  expect((await lineOf('wheat-gpp', 'gep_umol_m2_s', 'fresh_biomass_g_m2')).fitted.r2).toBeCloseTo(0.809, 3);
  expect(await lineOf('kyiv-wheat-yield-1999', 'yield_c_ha', 'ndvi_may22')).toMatchObject({
    fit: { coefficients: [near(4.38, 2), near(148.94, 2)] },
    fitted: { r: near(0.813), relativeError: near(12.5, 1) },
  });
});

describeWith(['data', 'gdal'], 'Swiss wheat', () => {
  test('LOWESS, the exponential and backward elimination agree with statsmodels and scipy', async () => {
    const bands = ['red', 'blue', 'green', 'rededge1', 'rededge2', 'rededge3', 'nir08', 'swir16', 'swir22'];
    const tables = [
      await rowsOf(SWISS, 'lai', ['evi', ...bands]),
      await rowsOf(field('kyiv-lai'), 'lai', ['ndvi', 'light_ratio', 'lat', 'lon']),
    ];
    for (const [index, expected] of (await python('regression.py', tables)).entries()) {
      const rows = tables[index].map(({ x, y }) => ({ x: x.slice(0, 1), y }));
      const smoothed = new Map(smooth(rows, 2 / 3));
      expect(rows.map(({ x }) => smoothed.get(x[0]))).toEqual(expected.lowess.map((y) => near(y, 7)));
      const { predict } = calibrate(rows, 'lowess', OPTIONS).fit;
      expect(Math.max(...rows.map(({ x }, i) => Math.abs(predict(x) - expected.lowess[i])))).toBeLessThan(0.007);
      expect(calibrate(rows, 'exp', OPTIONS).fit.coefficients).toEqual(expected.exp.map((value) => near(value, 5)));
      const { kept, coefficients } = expected.stepwise;
      expect(kept.length).toBeLessThan(tables[index][0].x.length);
      expect(calibrate(tables[index], 'stepwise', OPTIONS).fit).toMatchObject({
        kept,
        coefficients: coefficients.map((value) => near(value, 6)),
      });
    }
  });

  test('the built-in models have their stated errors', async () => {
    const config = jsonFile({ snapNetworks: dataPath('snap-networks') });
    const errorOf = async (product) =>
      (await json('validate', SWISS, '--observed', 'lai', '--predicted', product, '--config', config)).rmse;
    expect(await Promise.all(['lai', 'lai-crop', 'lai-snap'].map(errorOf))).toEqual([
      near(2.18, 2),
      near(1.67, 2),
      near(0.94, 2),
    ]);
  });

  test('a model that is judged on sites it has not seen drives a season, and is recorded in its items', async () => {
    const folder = newFolder();
    const flags = ['--x', 'evi', '--y', 'lai', '--group', 'site', '--out', join(folder, 'wheat.json')];
    const { crossValidated, coefficients } = await json('calibrate', SWISS, ...flags);
    // By numpy.polyfit, with evi held to 1.
    expect(crossValidated).toMatchObject({ folds: 4, rmse: near(0.813) });
    writeFileSync(
      join(folder, 'config.json'),
      JSON.stringify({ models: { lai: 'wheat.json' }, products: ['lai', 'evi', 'ndvi'] }),
    );

    const season = readdirSync(dataPath('s2-wheat-season')).map((date) => dataPath('s2-wheat-season', date));
    const results = await fill(newFolder(), season, { config: join(folder, 'config.json') });
    const may = results.find(({ id }) => id.includes('20220514'));
    const [lai, evi, ndvi] = await Promise.all(
      ['lai', 'evi', 'ndvi'].map(async (id) => (await readProduct(may, id)).values),
    );
    const errors = evi.flatMap((x, i) =>
      ndvi[i] > 0.26
        ? Math.abs(lai[i] - Math.max(0, coefficients[0] + coefficients[1] * x + coefficients[2] * x * x))
        : [],
    );
    expect(errors.length).toBeGreaterThan(500);
    // One pixel of nodata makes the maximum NaN, which fails.
    expect(Math.max(...errors)).toBeLessThan(0.002);
    expect(readJson(may.item).assets.lai['verdigrid:model']).toMatchObject({
      name: 'wheat.json',
      crossValidated: { rmse: crossValidated.rmse },
    });
  });
});
