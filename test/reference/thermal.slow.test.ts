import { mean, range } from '@verdigrid/core/arrays';
import { describe, expect, test } from 'vitest';
import { resultsOf } from '#test/command.ts';
import { newFolder } from '#test/folders.ts';
import { dataPath, describeWith, python } from '#test/needs.ts';
import { assetPath, readJson, readProduct, runDone, runOne } from '#test/results.ts';
import { MEASURED, measuredScene, writeScene } from '#test/scenes.ts';
import { fill } from '#test/site.ts';

describe('temperature-emissivity separation', () => {
  const MICRONS = [8.3, 8.65, 9.1, 10.6, 11.3];
  /** Made up, in the likeness of these surfaces' spectra. They do not follow the sensor's curve exactly. */
  const SURFACES = {
    water: [0.983, 0.984, 0.985, 0.99, 0.991],
    conifers: [0.986, 0.987, 0.988, 0.99, 0.989],
    grass: [0.974, 0.97, 0.968, 0.979, 0.981],
    loam: [0.94, 0.935, 0.93, 0.965, 0.972],
    basalt: [0.96, 0.95, 0.93, 0.92, 0.955],
    sand: [0.78, 0.79, 0.77, 0.94, 0.96],
  };
  const atmosphere = {
    upwelling: [2.2, 1.6, 1.2, 1.1, 1.3],
    downwelling: [3.4, 2.6, 2, 1.8, 2.1],
    transmittance: [0.66, 0.75, 0.82, 0.86, 0.84],
  };
  const planck = (microns, kelvin) => {
    const [h, c, k, metres] = [6.62607015e-34, 299_792_458, 1.380649e-23, microns * 1e-6];
    return (1e-6 * 2 * h * c ** 2) / metres ** 5 / Math.expm1((h * c) / (metres * k * kelvin));
  };
  const cases = Object.values(SURFACES).flatMap((emissivities) =>
    [285, 300, 325].map((kelvin) => ({ emissivities, kelvin })),
  );
  const stored = (band) => (x) => {
    const { emissivities, kelvin } = cases[x];
    const leaving =
      emissivities[band] * planck(MICRONS[band], kelvin) + (1 - emissivities[band]) * atmosphere.downwelling[band];
    return Math.round(1000 * (leaving * atmosphere.transmittance[band] + atmosphere.upwelling[band]));
  };
  const scene = writeScene({
    collection: 'aster',
    width: cases.length,
    height: 1,
    bands: Object.fromEntries(MICRONS.map((_, band) => [`B${band}`, stored(band)])),
  });
  const bands = MICRONS.map((wavelength, band) => ({ asset: `B${band}`, wavelength, scale: 0.001 }));
  const sensors = { aster: { thermal: { bands, curve: [0.994, 0.687, 0.737] } } };

  test('recovers simulated ASTER surfaces within 1.5 K and 0.015', async () => {
    const products = ['lst-tes', ...MICRONS.map((_, band) => `emissivity-tes${band + 1}`)];
    const result = await runDone(scene, { products, config: { sensors, atmosphere } });
    const [celsius, ...found] = await Promise.all(products.map(async (id) => (await readProduct(result, id)).values));
    const worst = (misses) => Math.max(...misses.map(Math.abs));
    expect(worst(cases.map(({ kelvin }, x) => celsius[x] + 273.15 - kelvin))).toBeLessThan(1.5);
    expect(
      worst(cases.flatMap(({ emissivities }, x) => emissivities.map((own, band) => found[band][x] - own))),
    ).toBeLessThan(0.015);
  });

  test('never guesses the atmosphere, or a band that is not there', async () => {
    const faultOf = async (product, more) =>
      (await runOne(scene, { products: [product], config: { sensors, ...more } })).error;
    expect(await faultOf('lst-tes')).toContain('it needs "atmosphere" in the config');
    expect(await faultOf('lst-tes', { atmosphere: { ...atmosphere, upwelling: [1, 1] } })).toContain('5 thermal bands');
    expect(await faultOf('emissivity-tes6', { atmosphere })).toContain('no such thermal band');
  });
});

/** Means of `factor` × `factor` pixels, from a corner. */
function coarsen({ values, grid }, factor, side, [left, top]) {
  return range(0, side * side).map((cell) => {
    const corner = (top + factor * Math.floor(cell / side)) * grid.width + left + factor * (cell % side);
    return mean(range(0, factor ** 2).map((i) => values[corner + Math.floor(i / factor) * grid.width + (i % factor)]));
  });
}

describeWith(['data', 'gdal'], 'on real scenes', () => {
  test("separation runs on Landsat's two bands, near lst over water, and says how weak it is", async () => {
    const atmosphere = { upwelling: [1.2, 1.7], downwelling: [2, 2.6], transmittance: [0.85, 0.77] };
    const result = await runDone(dataPath('landsat8-level1-australia'), {
      products: ['lst', 'lst-tes'],
      config: { atmosphere },
    });
    const [plain, separated] = await Promise.all(
      ['lst', 'lst-tes'].map(async (id) => (await readProduct(result, id)).values),
    );
    const differences = separated.map((celsius, i) => celsius - plain[i]).filter(Number.isFinite);
    expect([differences.length, Math.abs(mean(differences)) < 5]).toEqual([26, true]);
    expect(readJson(result.item).properties['verdigrid:decisions'].join()).toContain(
      'Two thermal bands constrain emissivity weakly',
    );
  });

  test('enhancement finds the shifts of a coarsened band within 0.1 pixel, and beats bicubic', async () => {
    const config = { formulas: { band: 'nir' } };
    const image = await readProduct(await runDone(dataPath('s2-bolzano'), { products: ['band'], config }), 'band');
    const corners = [
      [0, 0],
      [2, 1],
      [1, 6],
      [7, 3],
    ];
    const scenes = corners.map(([x, y], n) =>
      measuredScene(
        `2024-06-0${n + 1}`,
        { ndvi: coarsen(image, 4, 150, [x + 100, y + 50]) },
        { width: 150, height: 150, metres: 40 },
      ),
    );
    const out = newFolder();
    const [first] = await fill(out, scenes, { products: ['ndvi'], config: MEASURED });
    const [result] = await resultsOf('enhance', out, '--product', 'ndvi', '--from', '2024-06-01', '--to', '2024-06-30');
    const shifts = Object.values(readJson(result.item).properties['verdigrid:shifts']).flat();
    const miss = Math.max(...corners.flat().map((pixels, i) => Math.abs(shifts[i] - pixels / 4)));
    const original = coarsen(image, 2, 300, [100, 50]);
    const compared = await python('restore.py', {
      original,
      ours: assetPath(result, 'ndvi'),
      coarse: assetPath(first, 'ndvi'),
    });
    expect(miss).toBeLessThan(0.1);
    expect(compared.pixels).toBeGreaterThan(85_000);
    expect(compared.ours).toBeLessThan(0.8 * compared.bicubic);
  });

  test.each(['landsat8-colombia', 'landsat5-australia'])(
    'sharpening restores the coarsened temperature of %s better than bicubic',
    async (name) => {
      const real = await runDone(dataPath(name), { products: ['lst', 'ndvi', 'nwi'] });
      const [lst, ndvi, nwi] = await Promise.all(['lst', 'ndvi', 'nwi'].map((id) => readProduct(real, id)));
      const [out, side] = [newFolder(), lst.grid.width / 4];
      const thermal = measuredScene(
        '2024-06-01',
        { lst: coarsen(lst, 4, side, [0, 0]) },
        { width: side, height: side, metres: 100 },
      );
      const [coarse] = await fill(out, [thermal], { products: ['lst'], config: MEASURED });
      const fine = measuredScene(
        '2024-06-03',
        { ndvi: ndvi.values, nwi: nwi.values },
        { width: 4 * side, height: 4 * side, metres: 25 },
      );
      await fill(out, [fine], { products: ['ndvi', 'nwi'], config: MEASURED });
      const [result] = await resultsOf('sharpen', out);
      const compared = await python('restore.py', {
        original: lst.values,
        ours: assetPath(result, 'lst'),
        coarse: assetPath(coarse, 'lst'),
      });
      expect(compared.pixels).toBeGreaterThan(1000);
      expect(compared.ours).toBeLessThan(compared.bicubic);

      const [sharp, wsvi, wetness] = await Promise.all(['lst', 'wsvi', 'wetness'].map((id) => readProduct(result, id)));
      const kept = coarsen(sharp, 4, side, [0, 0]);
      const means = coarsen(lst, 4, side, [0, 0]);
      expect(mean(kept.map((celsius, cell) => Math.abs(celsius - means[cell])).filter(Number.isFinite))).toBeLessThan(
        0.05,
      );
      const i = sharp.values.findIndex((celsius) => celsius > 20);
      expect(wsvi.values[i]).toBeCloseTo(ndvi.values[i] / (sharp.values[i] + 273.15), 6);
      expect(wetness.values[i]).toBeCloseTo(Math.log((nwi.values[i] + 1) / sharp.values[i] + 1) / Math.log(1.2), 3);
      expect(await resultsOf('sharpen', out)).toMatchObject([{ status: 'unchanged' }]);
    },
  );
});
