import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { resultsOf, verdigrid, zoneRows } from '#test/command.ts';
import { jsonFile, newFolder } from '#test/folders.ts';
import { BARE, PINE, strips, TRAINING, WHEAT } from '#test/landcover.ts';
import { checksums, readJson, readProduct, runDone, runOne } from '#test/results.ts';
import { writeBand } from '#test/scenes.ts';
import { useSite } from '#test/site.ts';
import { lonLatAt, plot, zonesFile } from '#test/zones.ts';
import { listProducts } from '../packages/cli/src/library.ts';

const inEachStrip = async (result, product) => {
  const { values } = await readProduct(result, product);
  return [5, 15, 25].map((column) => values[15 * 30 + column]);
};
const weather = { shortwave: 18.75, tmin: 15, vpd: 500 };
const lai = jsonFile({
  format: 'verdigrid-model',
  formatVersion: 1,
  method: 'linear',
  table: 't',
  response: 'lai',
  fitted: { n: 9, r2: 1, rmse: 0, bias: 0, mae: 0 },
  inputs: { x1: 'ndvi' },
  formula: '5 * x1',
  parameters: {},
  domain: { x1: [0, 0.5] },
  observed: [0, 5],
});
const scene = strips([BARE, PINE, WHEAT]);
const [out, model] = [newFolder(), join(newFolder(), 'landcover.json')];
let trained;
beforeAll(async () => {
  [trained] = await resultsOf('classify', scene, '--out', out, '--training', TRAINING, '--save', model);
});

test('a saved model gives the same classes in a config, and on other scenes', async () => {
  expect(trained.heldOut).toMatchObject({ classes: ['Пшениця', 'Хвойний ліс', 'Sand'], accuracy: 1, pixels: 900 });
  expect(await inEachStrip(trained, 'landcover')).toEqual([3, 2, 1]);
  expect(checksums(await runDone(scene, { config: { landcover: { model } } })).landcover).toBe(
    checksums(trained).landcover,
  );
  const [other] = await resultsOf('classify', strips([WHEAT, BARE, PINE]), '--out', newFolder(), '--model', model);
  expect(await inEachStrip(other, 'landcover')).toEqual([1, 3, 2]);
});

test('two crops that look alike in June are told apart with July, and one cloudy date leaves no hole', async () => {
  const june = strips([BARE, WHEAT, WHEAT]);
  const july = strips([BARE, PINE, BARE], { id: 'july', properties: { datetime: '2024-07-20T09:00:00Z' } }, (_, y) =>
    y === 0 ? 9 : 4,
  );
  const flags = ['--out', newFolder(), '--training', TRAINING, '--features', 'ndvi,nir'];
  expect((await resultsOf('classify', june, ...flags))[0].heldOut.accuracy).toBeLessThan(0.8);
  const [stack] = await resultsOf('classify', july, june, ...flags);
  expect(await inEachStrip(stack, 'landcover')).toEqual([3, 2, 1]);
  // Only the 40 pixels of the two crops that July's cloud hides can be mistaken.
  expect(stack.heldOut).toMatchObject({ pixels: 900, accuracy: expect.toSatisfy((share) => share >= 860 / 900) });
  const underCloud = (await readProduct(stack, 'landcover')).values.slice(0, 30);
  expect([underCloud[5], underCloud.some(Number.isNaN)]).toEqual([3, false]);
});

test('two tiles of one pass are no stack', async () => {
  const next = strips([BARE, PINE, WHEAT], { id: 'next' });
  const { stderr } = await verdigrid(['classify', scene, next, '--out', newFolder(), '--training', TRAINING]);
  expect(stderr).toContain('of the same pass');
});

describe('a catalog with two classifications', () => {
  const site = useSite(async (folder) => {
    const july = strips([BARE, PINE, WHEAT], { id: 'july', properties: { datetime: '2024-07-20T09:00:00Z' } });
    await resultsOf('classify', scene, '--out', folder, '--model', model);
    await resultsOf('classify', july, '--out', folder, '--clusters', '3');
    const farm = zonesFile([['a', plot(0, 0, 100, 100)]]);
    await zoneRows(folder, farm, '--product', 'landcover', '--from', '2024-07-20', '--publish', 'farm');
  });
  const [lon, lat] = lonLatAt([50, 50]);

  test.each(['/mosaic/landcover/0/0/0.png?', '/pictures/farm/landcover.png?zone=a&'])(
    "%s never draws one map under the other's legend",
    async (path) => {
      const draw = (period) => site.get(`${path}datetime=${period}`);
      expect((await draw('2024-07-20')).status).toBe(200);
      const refused = await draw('../2024-07-19');
      expect([refused.status, (await refused.json()).description]).toEqual([
        400,
        expect.stringContaining('other classes'),
      ]);
    },
  );

  test("names each date's class from its own map", async () => {
    const { observations } = await site.json(`/point/landcover?lon=${lon}&lat=${lat}`);
    expect(observations.map((seen) => seen.class)).toEqual(['Sand', expect.stringMatching(/^Cluster/)]);
    expect(await (await site.get(`/point/landcover?lon=${lon}&lat=${lat}&format=csv`)).text()).toContain(',Sand');
  });
});

test('a calibrated product is a feature like any other, on each date', async () => {
  const june = strips([BARE, WHEAT, WHEAT]);
  const july = strips([BARE, PINE, BARE], { id: 'july', properties: { datetime: '2024-07-20T09:00:00Z' } });
  const flags = ['--training', TRAINING, '--features', 'vigour', '--config', jsonFile({ models: { vigour: lai } })];
  const [stack] = await resultsOf('classify', june, july, '--out', newFolder(), ...flags);
  expect(await inEachStrip(stack, 'landcover')).toEqual([3, 2, 1]);
});

describe('a class map', () => {
  function ownMap() {
    const map = join(newFolder(), 'cover.tif');
    writeBand(map, { width: 15, height: 15, metres: 20, type: 'uint8', value: (x) => 10 * (1 + Math.floor(x / 5)) });
    return { map, classes: { Sand: { value: 10 }, Pine: { value: 20, kind: 'coniferous' }, Wheat: { value: 30 } } };
  }

  test.each([
    ['as a model', () => ({ model })],
    ['as our item', () => ({ map: trained.item })],
    ["as the user's GeoTIFF", ownMap],
  ])('%s chooses efficiency and emissivity, and keeps wheat products to wheat', async (_, landcover) => {
    const products = ['gpp', 'fpar', 'emissivity', 'biomass'];
    const result = await runDone(scene, { products, config: { weather, landcover: landcover() } });
    const [gpp, fpar, emissivity, biomass] = await Promise.all(products.map((id) => inEachStrip(result, id)));
    expect([1, 2].map((strip) => gpp[strip] / fpar[strip] / 9)).toEqual([
      expect.closeTo(1.211, 2),
      expect.closeTo(1.3, 2),
    ]);
    expect(emissivity).toEqual([0.94, 0.99, 0.99].map((value) => expect.closeTo(value, 3)));
    expect(biomass.map(Number.isFinite)).toEqual([false, false, true]);
  });

  test('gives each class its own curve or model of lai, and the item says so', async () => {
    const classes = {
      пшениця: { models: { lai } },
      'Хвойний ліс': {
        parameters: {
          lai: {
            curve: [
              [0, 0],
              [1, 3],
            ],
          },
        },
      },
    };
    const result = await runDone(scene, { products: ['lai', 'ndvi'], config: { landcover: { model, classes } } });
    const [, pine, wheat] = await inEachStrip(result, 'ndvi');
    expect(await inEachStrip(result, 'lai')).toEqual([0, 3 * pine, 5 * wheat].map((value) => expect.closeTo(value, 2)));
    expect(await inEachStrip(result, 'lai-flags')).toEqual([0, 0, 1]);
    expect(readJson(result.item).assets.lai['verdigrid:by_class'][0]).toMatchObject({
      value: 1,
      model: { formula: '5 * x1' },
    });
  });

  test.each([[{ originX: 900_000 }], [{ epsg: 32630 }]])('that lies elsewhere is warned of: %j', async (grid) => {
    const map = join(newFolder(), 'cover.tif');
    writeBand(map, { width: 15, height: 15, type: 'uint8', value: 20, ...grid });
    const warningsWith = async (landcover) =>
      (await runDone(scene, { products: ['gpp'], config: { weather, landcover } })).warnings;
    expect(await warningsWith({ ...ownMap(), map })).toEqual([expect.stringContaining('class map does not reach')]);
    expect(await warningsWith(ownMap())).toEqual([]);
  });

  test('splits zone totals by class', async () => {
    await runDone(scene, { out, products: ['vegetation-mask'] });
    const zones = zonesFile([['farm', plot(50, 0, 300, 200)]]);
    for (const [classes, names] of [
      ['landcover', ['Пшениця', 'Хвойний ліс', 'Sand']],
      [ownMap().map, ['30', '20', '10']],
    ]) {
      const rows = await zoneRows(out, zones, '--product', 'vegetation-mask', '--classes', classes);
      const areas = names
        .map((name) => rows.find((row) => row.class === name))
        .flatMap((row) => [row.valid_ha, row.green_area_ha]);
      expect(areas).toEqual([2, 2, 2, 2, 1, 0].map((hectares) => expect.closeTo(hectares, 1)));
    }
  });

  test('is never combined with one of other classes, nor left out of a total of gpp', async () => {
    const catalog = newFolder();
    await runDone(scene, {
      out: catalog,
      products: ['landcover', 'gpp', 'fpar'],
      config: { weather, landcover: { model } },
    });
    await resultsOf('classify', strips([BARE, PINE, WHEAT], { id: 'other' }), '--out', catalog, '--clusters', '2');
    const june = ['--from', '2024-06-01', '--to', '2024-06-30'];
    expect((await verdigrid(['composite', catalog, '--product', 'landcover', ...june])).stderr).toContain(
      'has other classes',
    );
    const total = (config) =>
      verdigrid(['series', catalog, '--analysis', 'gpp-total', ...june, '--config', jsonFile(config)]);
    expect((await total({ weather })).stderr).toContain('differs by class');
    expect((await total({ weather, landcover: { model } })).code).toBe(0);
  });

  test('with no wheat in it refuses wheat products, and its faults are named', async () => {
    const { map, classes } = ownMap();
    const { error } = await runOne(scene, {
      products: ['biomass'],
      config: { landcover: { map, classes: { Sand: classes.Sand } } },
    });
    expect(error).toContain('no class of the land cover is wheat');
    const faultOf = (landcover) => listProducts({ config: { landcover } }).catch(({ message }) => message);
    expect(await faultOf({ model, classes: { Snad: {} } })).toContain(
      'classes.Snad: there is no such class. Did you mean "Sand"?',
    );
    expect(await faultOf({ model: jsonFile({ ...readJson(model), features: ['red'] }) })).toContain(
      'classes[0]: it is damaged',
    );
    expect(await faultOf({ model: jsonFile({ ...readJson(model), formatVersion: 3 }) })).toContain('a newer verdigrid');
  });
});

test.each([
  [['--training', TRAINING, '--features', 'nir,water'], 'the same in all the training polygons'],
  [['--training', TRAINING, '--class', 'klass'], 'Did you mean "class"?'],
  [
    [
      '--training',
      zonesFile([
        [{ class: 1 }, plot(9e4, 0, 91e3, 99)],
        [{ class: 2 }, plot(9e4, 0, 91e3, 99)],
      ]),
    ],
    'lies outside the polygons',
  ],
  [['--clusters', '3', '--model', 'a.json'], 'only one of'],
])('a wrong call names its cause: %#', async (flags, message) => {
  expect(await verdigrid(['classify', scene, '--out', newFolder(), ...flags])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});
