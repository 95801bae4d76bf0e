import { expect, test } from 'vitest';
import { resultsOf } from '#test/command.ts';
import { jsonFile, newFolder } from '#test/folders.ts';
import { dataPath, describeWith, python } from '#test/needs.ts';
import { assetPath, readJson } from '#test/results.ts';
import { schemaFaults } from '#test/stac-schemas.ts';

describeWith(['data', 'gdal'], 'land cover of Alberta', () => {
  test("is scikit-learn's quadratic discriminant, scipy's majority, and as tight as its k-means", async () => {
    const { assets } = readJson(dataPath('s2-alberta/item.json'));
    const files = Object.fromEntries(
      Object.entries(assets).map(([key, { href }]) => [key, dataPath('s2-alberta', href)]),
    );
    const squares = await python('training.py', files);
    const classify = async (...flags) =>
      (await resultsOf('classify', dataPath('s2-alberta'), '--out', newFolder(), ...flags))[0];
    const training = ['--training', jsonFile(squares)];
    const results = {
      plain: await classify(...training, '--majority', '1'),
      filtered: await classify(...training, '--majority', '5'),
      clusters: await classify('--clusters', '6', '--majority', '1'),
    };
    const item = readJson(results.plain.item);
    const compared = await python('classify.py', {
      ...Object.fromEntries(Object.entries(results).map(([name, result]) => [name, assetPath(result, 'landcover')])),
      bands: item.assets.landcover['verdigrid:classifier'].features.map((band) => files[band]),
      scl: files.scl,
      squares: squares.features.map(({ properties }) => properties),
    });

    expect(compared.differing).toBeLessThan(1e-4);
    expect(results.plain.heldOut).toMatchObject({ matrix: compared.matrix, kappa: expect.closeTo(compared.kappa, 6) });
    expect([compared.misfiltered, compared.changedByFilter > 0.05]).toEqual([0, true]);
    expect(compared.clusters).toEqual([1, 2, 3, 4, 5, 6]);
    expect(compared.spread).toBeLessThan(1.02);
    expect(schemaFaults(item)).toEqual([]);
    expect(item.assets.landcover['classification:classes'][4]).toMatchObject({
      value: 5,
      title: 'Water',
      color_hint: '2166ac',
    });
  });
});
