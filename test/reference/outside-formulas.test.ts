import { readFileSync } from 'node:fs';
import { evaluateRows } from '@verdigrid/core/kernels/evaluate';
import { ProductResolver } from '@verdigrid/core/products/resolve';
import { bareScene } from '@verdigrid/core/sensors/scene';
import { loadConfig } from '@verdigrid/operations/config/load';
import { expect, test } from 'vitest';
import { dataPath, describeWith } from '#test/needs.ts';
import { assetPath, firstPixel, readJson, runDone, runOne } from '#test/results.ts';
import { landsatScene, sentinelScene } from '#test/scenes.ts';

/** A product on the real kernels, with each name as a column. */
function evaluate(settings, id, columns, platform) {
  const bands = new Map(Object.keys(columns).map((name) => [name, { kind: 'layer' }]));
  const resolver = new ProductResolver({ ...bareScene(bands), platform }, settings);
  const { value } = resolver.output(settings.definitions.find((definition) => definition.id === id));
  return evaluateRows(resolver.graph.nodes, value, columns.red.length, (name) => columns[name]);
}

describeWith(['data'], "SNAP's networks", () => {
  const config = { snapNetworks: dataPath('snap-networks') };
  const INPUTS =
    'green red rededge1 rededge2 rededge3 nir08 swir16 swir22 cos_view_zenith cos_sun_zenith cos_relative_azimuth'.split(
      ' ',
    );
  const casesOf = (letter, name) =>
    readFileSync(dataPath(`snap-networks/S2${letter}/${name}/${name}_TestCases`), 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(',').map(Number));

  test.each(['A', 'B'].flatMap((letter) => ['LAI', 'FAPAR', 'FCOVER'].map((name) => [letter, name])))(
    'pass the test cases of S2%s %s',
    (letter, name) => {
      const cases = casesOf(letter, name).filter((row) => !Number.isNaN(row[11]));
      const columns = Object.fromEntries(INPUTS.map((input, i) => [input, cases.map((row) => row[i])]));
      const values = evaluate(
        loadConfig(config).settings,
        `${name.toLowerCase()}-snap`,
        columns,
        `sentinel-2${letter.toLowerCase()}`,
      );
      expect(cases.length).toBeGreaterThan(200);
      expect(values).toHaveLength(cases.length);
      expect(Math.max(...values.map((value, row) => Math.abs(value - cases[row][11])))).toBeLessThan(0.001);
    },
  );

  test('take their angles from the item, and record what they had to assume', async () => {
    const [row] = casesOf('B', 'LAI');
    const bands = Object.fromEntries(INPUTS.slice(0, 8).map((band, i) => [band, Math.round(row[i] * 10000) + 1000]));
    const [view, sun, relative] = row.slice(8).map((cosine) => (Math.acos(cosine) * 180) / Math.PI);
    const angles = {
      'view:incidence_angle': view,
      'view:sun_elevation': 90 - sun,
      'view:sun_azimuth': 180,
      'view:azimuth': 180 - relative,
    };
    const made = (more, properties) =>
      runDone(sentinelScene({ bands, properties, ...more }), { config, products: ['lai-snap'] });
    const stated = await made({}, { platform: 'sentinel-2b', ...angles });
    expect(await firstPixel(stated, 'lai-snap')).toBeCloseTo(row[11], 1);
    expect(readJson(stated.item).properties['verdigrid:decisions']).toHaveLength(1);

    // The provider's own item for this time and place has the sun 48.3° high.
    const { geometry, properties } = readJson(dataPath('s2-sahara/item.json'));
    const item = readJson((await made({ geometry }, { platform: 'sentinel-2c', datetime: properties.datetime })).item);
    expect(item.assets['lai-snap']['verdigrid:constants'].cos_sun_zenith).toBeCloseTo(
      Math.sin((48.293 * Math.PI) / 180),
      2,
    );
    expect(item.properties['verdigrid:decisions'].join()).toMatch(/straight above.*time and place.*right angles/);
    expect(item.properties['verdigrid:warnings']).toContain('lai-snap is made with the network of Sentinel-2A.');
  });

  test('say what they lack', async () => {
    expect((await runOne(sentinelScene(), { products: ['lai-snap'] })).error).toContain(
      'needs "snapNetworks" in the config',
    );
    expect((await runOne(landsatScene(), { config, products: ['lai-snap'] })).error).toContain('are for Sentinel-2');
    expect(() => loadConfig({ snapNetworks: dataPath('lidar') })).toThrow('holds no folder S2A or S2B');
  });
});

describeWith(['data'], 'the Awesome Spectral Indices', () => {
  const path = (name) => dataPath('spectral-indices', name);
  const config = { spectralIndices: path('spectral-indices-dict.json') };

  test("each gives what its own formula does in JavaScript's arithmetic", () => {
    const ours =
      'coastal blue green05 green yellow red rededge1 rededge2 rededge3 nir nir08 swir16 swir22 lwir11 lwir11 lwir12 vv vh hh hv par'.split(
        ' ',
      );
    const theirs = 'A B G1 G Y R RE1 RE2 RE3 N N2 S1 S2 T T1 T2 VV VH HH HV PAR'.split(' ');
    const values = [
      0.021, 0.033, 0.049, 0.064, 0.052, 0.041, 0.107, 0.283, 0.351, 0.387, 0.398, 0.181, 0.093, 301, 301, 299, 0.12,
      0.03, 0.14, 0.02, 9,
    ];
    const centres = { G: 560, R: 665, N: 833, N2: 865, S1: 1610, S2: 2200 };
    const columns = Object.fromEntries([
      ...ours.map((name, i) => [name, [values[i]]]),
      ...Object.entries(centres).map(([band, nm]) => [`${ours[theirs.indexOf(band)]}_nm`, [nm]]),
    ]);
    const scope = Object.fromEntries([
      ...Object.entries(readJson(path('constants.json'))).map(([name, constant]) => [name, constant.default]),
      ...theirs.map((name, i) => [name, values[i]]),
      ...Object.entries(centres).map(([band, nm]) => [`lambda${band}`, nm]),
    ]);
    for (const [a, b] of ['NN', 'NR', 'NB', 'NL', 'GG', 'GR', 'GB'])
      scope[`k${a}${b}`] = Math.exp(-((scope[a] - scope[b]) ** 2) / (2 * ((scope[a] + scope[b]) / 2) ** 2));

    const { settings } = loadConfig(config);
    const indices = Object.entries(readJson(config.spectralIndices).SpectralIndices);
    expect(indices).toHaveLength(280);
    for (const [name, { formula }] of indices) {
      const expected = new Function(...Object.keys(scope), `return ${formula}`)(...Object.values(scope));
      const [actual] = evaluate(settings, `asi-${name}`, columns);
      expect.soft(Math.abs(actual - expected), name).toBeLessThan(1e-4 * Math.abs(expected) + 1e-6);
    }
  });

  test('names that differ only in case, or that we use for another index, each get their own file', async () => {
    const products = ['asi-BAI', 'asi-BaI', 'asi-NWI', 'nwi'];
    const scene = sentinelScene({ bands: { blue: 1300, green: 1600, swir16: 2800, swir22: 1900 } });
    const result = await runDone(scene, { config, products });
    expect(new Set(products.map((id) => assetPath(result, id).toLowerCase())).size).toBe(4);
    const pixels = await Promise.all(products.map((id) => firstPixel(result, id)));
    expect(new Set(pixels.filter(Number.isFinite)).size).toBe(4);
  });
});
