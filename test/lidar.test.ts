import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '@verdigrid/core/arrays';
import { expect, test } from 'vitest';
import { jsonLines, resultsOf, verdigrid } from '#test/command.ts';
import { jsonFile, newFolder } from '#test/folders.ts';
import { lasBytes } from '#test/las.ts';
import { readJson, readProduct } from '#test/results.ts';
import { ORIGIN } from '#test/scenes.ts';
import { lonLatAt } from '#test/zones.ts';
import { random } from '../packages/cli/src/demo/noise.ts';

const SIDE = 10;
const heightOf = (cell) => 5 + 20 * random(cell, 0, 1);
const groundReturns = (cell) => 4 + (cell % 9);

/** Twenty returns in each 3 m cell of a slope. One is noise, one is low cover, and the canopy's are all at one height. */
function forest(n) {
  const [cell, index] = [Math.floor(n / 20), n % 20];
  const [east, south] = [
    (cell % SIDE) + 0.05 + 0.9 * random(n, 0, 2),
    Math.floor(cell / SIDE) + 0.05 + 0.9 * random(n, 0, 3),
  ].map((cells) => 3 * cells);
  const [above, kind] =
    index < groundReturns(cell) ? [0, 2] : index === 18 ? [90, 7] : index === 19 ? [0.5, 1] : [heightOf(cell), 5];
  return [ORIGIN.originX + east, ORIGIN.originY + 1 - south, 200 + 0.2 * east + above, kind];
}

function write(name, points = forest, options = {}) {
  const path = join(newFolder(), name);
  writeFileSync(path, lasBytes(20 * SIDE ** 2, points, options));
  return path;
}

const inner = range(0, SIDE ** 2).filter(
  (cell) => cell > SIDE && cell < SIDE * (SIDE - 1) && ![0, SIDE - 1].includes(cell % SIDE),
);
const lpiOf = (cell) => groundReturns(cell) / 18;
async function expectForest(result) {
  const [heights, lai] = await Promise.all(['canopy-height', 'lai-lidar'].map((id) => readProduct(result, id)));
  expect(inner.map((cell) => heights.values[cell])).toEqual(inner.map((cell) => expect.closeTo(heightOf(cell), 1)));
  expect(inner.map((cell) => lai.values[cell])).toEqual(
    inner.map((cell) => expect.closeTo(-2 * Math.log(lpiOf(cell)), 2)),
  );
}

test('heights are above the slope, in LAS 1.2 and in 1.4 with WKT and heights in feet', async () => {
  const wkt =
    'COMPD_CS["x",PROJCS["UTM",GEOGCS["g",AUTHORITY["EPSG","4326"]],AUTHORITY["EPSG","32636"]],VERT_CS["v",UNIT["foot",0.3048]]]';
  const inFeet = write('feet.las', (n) => forest(n).with(2, forest(n)[2] / 0.3048), { format: 6, wkt });
  const call = ['lidar', write('Ліс.las'), inFeet, '--out', newFolder(), '--date', '2023-07-01'];
  for (const result of await resultsOf(...call)) await expectForest(result);
  expect((await resultsOf(...call)).map(({ id, status }) => [id, status])).toEqual([
    ['Ліс', 'unchanged'],
    ['feet', 'unchanged'],
  ]);
});

test('heights take their unit from the vertical system, which may differ from that of the map', async () => {
  const inFeet = write('feet.las', (n) => forest(n).with(2, forest(n)[2] / 0.3048), { verticalEpsg: 6360 });
  const inMetres = write('metres.las', forest, { verticalEpsg: 5703 });
  const results = await resultsOf('lidar', inFeet, inMetres, '--out', newFolder());
  expect(results).toHaveLength(2);
  for (const result of results) await expectForest(result);
});

test('a file in feet that names a system in metres is refused', async () => {
  const { stdout, stderr } = await verdigrid(['lidar', write('a.las', forest, { unit: 9003 }), '--out', newFolder()]);
  expect(stdout + stderr).toContain('is in feet, and its coordinate system is not');
});

test('stepwise calibration on plots finds their regression, which then makes the map', async () => {
  const [file, out, folder] = [write('forest.las'), newFolder(), newFolder()];
  expect((await resultsOf('lidar', file, '--out', out))[0].warnings[0]).toContain('Give the day with --date');
  await resultsOf('lidar', file, '--out', out, '--date', '2023-07-01');
  const truth = (cell) => 4 - 3 * lpiOf(cell) + 0.1 * heightOf(cell);
  const rows = inner.map((cell) => [
    ...lonLatAt([3 * (cell % SIDE) + 1.5, 3 * Math.floor(cell / SIDE) + 0.5]),
    truth(cell) + 0.05 * (random(cell, 0, 9) - 0.5),
  ]);
  const [plots, model] = [join(folder, 'plots.csv'), join(folder, 'model.json')];
  writeFileSync(plots, ['lon,lat,lai', ...rows].join('\n'));
  const flags = [
    '--y',
    'lai',
    '--method',
    'stepwise',
    '--catalog',
    out,
    '--date',
    '2023-07-01',
    '--out',
    model,
    '--json',
  ];
  const fitted = JSON.parse((await verdigrid(['calibrate', plots, '--x', 'lpi,height_p50,terrain', ...flags])).stdout);
  expect(fitted.coefficients).toEqual([4, -3, 0.1].map((value) => expect.closeTo(value, 1)));

  const [result] = await resultsOf(
    'lidar',
    file,
    '--out',
    out,
    '--date',
    '2023-07-01',
    '--config',
    jsonFile({ models: { 'lai-lidar': model } }),
  );
  expect((await readProduct(result, 'lai-lidar')).values[55]).toBeCloseTo(truth(55), 1);
  expect([result.warnings, readJson(result.item).properties.datetime]).toEqual([[], '2023-07-01T00:00:00.000Z']);
});

test("another survey under the same name is another item, and a file's day is kept", async () => {
  const out = newFolder();
  const survey = async (file, ...flags) =>
    readJson((await resultsOf('lidar', file, '--out', out, '--products', 'lpi', ...flags))[0].item);
  const file = write('tile.las');
  await survey(file, '--date', '2020-06-01');
  expect(
    (
      await survey(
        write('tile.las', (n) => forest(n >> 1)),
        '--date',
        '2024-06-01',
      )
    ).id,
  ).toMatch(/^tile_\w+$/);
  expect(await survey(file)).toMatchObject({ id: 'tile', properties: { datetime: '2020-06-01T00:00:00.000Z' } });
});

test('a faulty file fails with its cause, and the others go on', async () => {
  const edited = (name, edit) => {
    const path = write(name);
    writeFileSync(path, edit(readFileSync(path)));
    return path;
  };
  const faults = [
    [edited('text.las', () => 'x,y,z'), 'is not a LAS or LAZ file'],
    [edited('short.las', (bytes) => bytes.subarray(0, 9000)), 'is cut short'],
    [edited('bounds.las', (bytes) => bytes.fill(bytes.subarray(187, 195), 179, 187)), "outside its header's bounds"],
    [write('unclassified.las', (n) => forest(n).with(3, 1)), 'no point of class 2'],
    [write('nowhere.las', forest, { epsg: 0 }), '--crs EPSG:'],
    [write('vast.las', (n) => (n ? forest(n) : [390_000, 5_500_000, 0, 2])), 'Choose a coarser --resolution'],
  ];
  const { code, stdout } = await verdigrid([
    'lidar',
    ...faults.map(([path]) => path),
    write('good.las'),
    '--out',
    newFolder(),
    '--json',
  ]);
  const outcomes = jsonLines(stdout).map(({ status, error }) => error ?? status);
  expect([code, outcomes]).toEqual([1, [...faults.map(([, cause]) => expect.stringContaining(cause)), 'done']]);
});

test("its decoder is in the command's bundle, and in none of Lambda's", () => {
  const hasDecoder = (folder) =>
    readdirSync(folder).some(
      (name) =>
        /laz/.test(name) || (/js$/.test(name) && readFileSync(join(folder, name), 'utf8').includes('ChunkDecoder')),
    );
  expect(['dist', 'dist/functions'].map(hasDecoder)).toEqual([true, false]);
});
