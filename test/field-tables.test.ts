import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { calibrate } from '@verdigrid/methods/calibration/calibrate';
import { datesIn } from '@verdigrid/methods/tables/dates';
import { degreesIn, numbersIn } from '@verdigrid/methods/tables/numbers';
import { readTable } from '@verdigrid/methods/tables/read-table';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { verdigrid } from '#test/command.ts';
import { jsonFile, newFolder } from '#test/folders.ts';
import { describeWith, python } from '#test/needs.ts';
import { firstPixel, readJson, runDone } from '#test/results.ts';
import { sentinelScene } from '#test/scenes.ts';
import { fill } from '#test/site.ts';
import { lonLatAt } from '#test/zones.ts';
import { parseCsv } from '../packages/methods/src/tables/csv.ts';
import { readFieldData } from '../packages/operations/src/ground-data/field-data.ts';

function saved(content, name = 'table.csv') {
  const path = join(newFolder(), name);
  writeFileSync(path, content);
  return path;
}
const read = (content, xs = ['ndvi'], options) =>
  readFieldData(
    saved(content),
    ['lai', '--y'],
    xs.map((x) => [x, '--x']),
    { group: 'plot', ...options },
  );
const columnOf = (reader, cells, ...rest) =>
  reader(parseCsv(Buffer.from(['a\tb', ...cells.map((cell) => `${cell}\tx`)].join('\n')), 't', ['a']), 0, ...rest);

const CLEAN = 'plot,ndvi,lai\nЛіс,0.875,1.25\nЛіс,0.5,2.125\nПарк,-0.1,0\n';
const SEMICOLONS = CLEAN.replaceAll(',', ';').replaceAll('.', ',');
const ROWS = [
  { group: 'Ліс', x: [0.875], y: 1.25 },
  { group: 'Ліс', x: [0.5], y: 2.125 },
  { group: 'Парк', x: [-0.1], y: 0 },
];
const CP1251 = new TextDecoder('windows-1251').decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));

test.each(
  Object.entries({
    clean: CLEAN,
    'semicolons and decimal commas': SEMICOLONS,
    'Windows-1251 under a title': Buffer.from(
      [...`Заміри LAI, Київ;;\r\n;;\r\n${SEMICOLONS}`].map((letter) => CP1251.indexOf(letter)),
    ),
    'UTF-16 with tabs': Buffer.from(`\ufeff${SEMICOLONS.replaceAll(';', '\t')}`, 'utf16le'),
    'UTF-16 with no mark, under a title': Buffer.from(`Ліс 2016\n${CLEAN}`, 'utf16le'),
    "Excel's delimiter line": `sep=;\n${SEMICOLONS}`,
    'a title that names a column': `lai,2016\n\n${CLEAN}`,
    'quoted decimal commas': CLEAN.replace(/(-?\d)\.(\d+)/g, '"$1,$2"'),
    'empty rows and columns': SEMICOLONS.replace(/^/gm, ';').replaceAll('\n', ';;\n;;;\n\n'),
    'letter case, spaces and units': SEMICOLONS.replace('plot;ndvi;lai', ' Plot ; NDVI (Landsat) ;LАI, м²/м²').replace(
      'Ліс;0,5',
      'ЛІС ;0,5',
    ),
    'a typographic minus, and old Mac lines': CLEAN.replace('-', '−').replaceAll('\n', '\r'),
  }),
)('%s gives the clean rows', async (_, content) => {
  expect(await read(content)).toMatchObject({ rows: ROWS, dropped: [] });
});

describeWith(['gdal'], 'a workbook', () => {
  test('gives the clean rows, from the sheet that has them', async () => {
    const path = join(newFolder(), 'plots.xlsx');
    const rows = [
      ['Заміри'],
      [],
      ['plot', 'NDVI', 'lai', 'Дата'],
      ...ROWS.map(({ group, x, y }) => [group, x[0], String(y).replace('.', ','), '2016-04-24']),
    ];
    await python('write_workbook.py', { path, rows });
    expect((await readFieldData(path, ['lai', ''], [['ndvi', '']], { group: 'plot' })).rows).toEqual(ROWS);
    expect(datesIn(await readTable(path, ['date']), 3)).toEqual(Array(3).fill('2016-04-24'));
  });
});

test('rows that cannot be used are counted, each with its reason', async () => {
  const { rows, dropped } = await read(`${SEMICOLONS}Ліс;;1\nЛіс;0,5;01.трав\n;0,5;1\nЛіс;н/д;2\nСереднє;0,4;1,1\n`);
  expect(rows).toEqual(ROWS);
  expect(dropped).toEqual([
    { row: 5, reason: 'ndvi is empty' },
    { row: 6, reason: 'lai is "01.трав", which is no number' },
    { row: 7, reason: 'plot is empty' },
    { row: 8, reason: 'ndvi is empty' },
    { row: 9, reason: 'it sums up other rows' },
  ]);
});

test.each(['Всього по господарству', 'Загальний підсумок', 'Grand Total', 'Итого:', 'В середньому', 'Середнє по полю'])(
  'the row "%s" is no measurement',
  async (label) => expect((await read(`${SEMICOLONS}${label};0,4;1,1\n`)).rows).toEqual(ROWS),
);

test('a total needs no label, and a plot may be named like a mean', async () => {
  const table = 'plot;ndvi;lai\nСереднє поле;0,5;2\nb;0,6;3\nc;0,7;4\n';
  const { rows, dropped } = await read(`${table};1,8;9`, ['ndvi'], { group: undefined });
  expect([rows.map(({ y }) => y), dropped]).toEqual([[2, 3, 4], [{ row: 5, reason: 'it sums up other rows' }]]);
  expect((await read(`${table}d;0,9;8,5`)).dropped).toEqual([]);
});

test.each([
  [SEMICOLONS.replaceAll(';', ','), 'row 2 has more cells than the header, as when commas both part'],
  ['plot,ndvi,lai\na,0.5,"1,234"\n', 'row 2: lai is "1,234", whose mark may be decimal or may part thousands'],
  ['plot;ndvi;lai\na;0,5;1.234\n', 'whose mark may be decimal'],
  ['plot;ndvi;lai\na;1;1.234\nb;1;2.345,6\n', 'row 2: lai is "1.234", whose mark may be decimal'],
  ['plot;lat;ndvi;lai\na;50.4512;0,65;4.250\n', 'whose mark may be decimal'],
  ['plot;ndvi;lai\na;1;1,250\nb;1;850\n', 'whose mark may be decimal'],
  ['plot,ndvi,LAI,Lai\na,1,2,3\n', '"lai" could be column 3 or 4'],
  ['plot,ndvi,lia\na,1,2\n', 'has no column "lai". Did you mean "lia"?'],
  ['plot,red,nir,lai\na,400,3800,2\n', 'which is no reflectance'],
  ['plot,green,lai\na,0.1,2\n', 'ndvi cannot be computed: the table has no nir band'],
  ['plot,ndvi,lai\n', 'has no row with all the values'],
  ['', 'is not a table'],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'Save it as .xlsx or CSV'],
  [`plot,ndvi,lai\n${'a,1,1\n'.repeat(20_001)}`, 'rows: 20,001 is over the limit'],
])('what is ambiguous or wrong is refused: %#', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

describe('cells', () => {
  test('any numbers come back, with either decimal mark', () => {
    const numbers = fc.array(
      fc.tuple(fc.integer({ min: -9999, max: 9999 }), fc.nat(4)).map(([digits, places]) => digits / 10 ** places),
    );
    fc.assert(
      fc.property(numbers, fc.constantFrom('.', ','), (some, mark) => {
        const values = [0.5, ...some];
        expect(
          columnOf(
            numbersIn,
            values.map((value) => String(value).replace('.', mark)),
          ),
        ).toEqual(values);
      }),
    );
  });

  test('numbers may have their thousands parted', () => {
    expect(columnOf(numbersIn, ['1\u00a0234,5', '1.234,5', '1,234.5', '1,234,567', '1,5E-3', '12 %'])).toEqual([
      1234.5, 1234.5, 1234.5, 1234567, 0.0015, 12,
    ]);
  });

  test('dates', () => {
    const spellings = [
      '24.04.2016',
      '24.4.16',
      '2016-04-24',
      '2016/4/24 10:30',
      '20160424',
      '42484',
      '24/04/2016',
      '24.04.2016 р.',
      '24-Apr-16',
      '24APR2016',
      '24 квітня 2016 р.',
      '24.кві.16',
      'April 24, 2016',
    ];
    expect(new Set(columnOf(datesIn, spellings))).toEqual(new Set(['2016-04-24']));
    expect(columnOf(datesIn, ['4/24/2016', '5/6/2016', '31.04.2016'])).toMatchObject([
      '2016-04-24',
      '2016-05-06',
      { reason: expect.stringMatching(/no date/) },
    ]);
    expect(columnOf(datesIn, ['April 2016', '24 Foo 2016', '24-Apr']).map(({ reason }) => reason)).toEqual(
      Array(3).fill(expect.stringContaining('no date')),
    );
    expect(() => columnOf(datesIn, ['05/06/2016'])).toThrow('whether days or months come first');
    expect(() => columnOf(datesIn, ['24-05-17', '24-06-03'])).toThrow('whether its year comes first or last');
    expect(columnOf(datesIn, ['24-05-17', '03-06-17', '15-07-18'])).toEqual(['2017-05-24', '2017-06-03', '2018-07-15']);
    for (const day of ['01', '15'])
      expect(() => columnOf(datesIn, [`10-05-${day}`, `24-06-${day}`])).toThrow('whether its year comes first or last');
    expect(columnOf(datesIn, ['24-05-17', '24-06-98'])).toEqual(['2017-05-24', '1998-06-24']);
    expect(columnOf(datesIn, ['24-05-17', '24-06-00'])).toEqual(['2017-05-24', '2000-06-24']);
    expect(columnOf(datesIn, ['05-24-17', '06-03-17'])).toEqual(['2017-05-24', '2017-06-03']);
  });

  test('seven digits are a year and its day only where the column shows that', () => {
    const dates = (...cells) => columnOf(datesIn, cells).map((cell) => cell.reason ?? cell);
    expect(dates('2024123', '2024-123', '20240123')).toEqual([
      'a is "2024123", which is no date',
      '2024-05-02',
      '2024-01-23',
    ]);
    expect(dates('2024123', '2024061', '2023366')).toEqual([
      '2024-05-02',
      '2024-03-01',
      'a is "2023366", which is no date',
    ]);
  });

  test('degrees', () => {
    const spellings = [
      '50.5125',
      '50,5125°',
      `50°30'45"N`,
      'N 50 30 45',
      '50°30,75′ пн. ш.',
      '50:30:45',
      '50d30m45s',
      '50d30m45sN',
      '50N30 45',
      '5.05125E+01',
      '5,05125e1',
    ];
    expect(columnOf(degreesIn, spellings, 'lat')).toEqual(spellings.map(() => expect.closeTo(50.5125, 9)));
    expect(columnOf(degreesIn, ['0°30′ W', '-0 30', '30°30′ сх.д.'], 'lon')).toEqual([-0.5, -0.5, 30.5]);
    expect(columnOf(degreesIn, ['30W30', '5E30', '-3.05E+01'], 'lon')).toEqual([-30.5, 5.5, -30.5]);
    expect(
      columnOf(degreesIn, ['30°30′E', '50.5, 30.4', '9.5E+01', '50°75′', '95'], 'lat').map(({ reason }) => reason),
    ).toEqual(Array(5).fill(expect.stringContaining('no latitude')));
  });
});

test('cross-validation keeps a plot out of its own fit, whatever the order of the rows', () => {
  const options = { degree: 2 };
  // Two plots lie on y = x, so they predict 2 for the third, which has 5.
  const rows = [0, 0, 1, 1, 2, 2].map((x) => ({ x: [x], y: x === 2 ? 5 : x, group: `plot ${x}` }));
  expect(calibrate(rows, 'linear', options).heldOut.slice(4)).toEqual([expect.closeTo(2, 9), expect.closeTo(2, 9)]);
  const loose = Array.from({ length: 30 }, (_, i) => ({ x: [i], y: (i * 7) % 11 }));
  expect(calibrate(loose.toReversed(), 'poly', options).crossValidated.rmse).toBeCloseTo(
    calibrate(loose, 'poly', options).crossValidated.rmse,
    9,
  );
});

describe('from a catalog to a calibrated product', () => {
  test('a predictor is sampled at the nearest clear date', async () => {
    const out = newFolder();
    const on = (day, nir, scl = 4) =>
      sentinelScene({ id: day, properties: { datetime: `2024-06-${day}T09:00:00Z` }, bands: { red: 2000, nir, scl } });
    await fill(out, [on('01', 4000), on('10', 9000, 9), on('14', 5000)], { products: ['ndvi'] });
    const place = `50°31'03,7"N;30°10'45"E`;
    const lines = ['03.06.2024', '10.06.2024', '30.06.2024'].map((date) => `a;${date};${place};1`);
    lines.push('a;03.06.2024;30,1792;50,5177;1', 'a;03.06.2024;10;10;1');
    const { rows, dropped } = await read(['plot;Дата;Широта;Довгота;lai', ...lines].join('\n'), ['NDVI'], {
      catalog: out,
      days: 10,
      lat: 'lat',
      lon: 'lon',
      date: 'date',
    });
    expect(rows.map(({ x }) => x[0])).toEqual([0.5, 0.6]);
    expect(dropped).toEqual([
      { row: 4, reason: 'the catalog has no clear ndvi there within 10 days' },
      { row: 5, reason: 'its latitude and longitude look swapped' },
      { row: 6, reason: 'it lies outside every scene of the catalog' },
    ]);
  });

  async function modelOf(header, rows, ...flags) {
    const out = join(newFolder(), 'model.json');
    const { code, stderr } = await verdigrid([
      'calibrate',
      saved([header, ...rows].join('\n')),
      '--y',
      'y',
      '--out',
      out,
      ...flags,
    ]);
    expect(code, stderr).toBe(0);
    return out;
  }
  const LINE = [0.2, 0.3, 0.4, 0.6].map((x) => `${x},${10 + 20 * x}`);

  test('a model drives each built-in product within its own mask, or a new one, and flags what it never saw', async () => {
    const file = await modelOf('may_ndvi,y', LINE, '--x', 'may_ndvi');
    const model = { file, names: { may_ndvi: 'ndvi' } };
    const config = {
      models: { lai: { ...model, range: [0, 50] }, 'soil-moisture': model, vqf: model, yield: model, висота: model },
    };
    const products = [...Object.keys(config.models), 'soil-water'];
    const valuesAt = async (nir) => {
      const result = await runDone(sentinelScene({ bands: { red: 2000, nir } }), { config, products });
      expect(result.warnings.join()).not.toContain('uncalibrated');
      return Promise.all(
        [...products, 'yield-flags'].map(async (id) => Number((await firstPixel(result, id)).toFixed(2))),
      );
    };
    expect(await valuesAt(4000)).toEqual([20, NaN, 20, 20, 20, NaN, 0]);
    expect(await valuesAt(2000)).toEqual([0, 10, NaN, 10, 10, 5.9, 1]);
    await expect(runDone(sentinelScene(), { config: { models: { lai: { file, range: [0, 50] } } } })).rejects.toThrow(
      'give its formula in models.lai.names',
    );

    const newer = saved(JSON.stringify({ ...readJson(file), formatVersion: 2 }), 'newer.json');
    await expect(runDone(sentinelScene(), { config: { models: { lai: newer } } })).rejects.toThrow('newer verdigrid');
  });

  test('a model is refused where its predictor is made otherwise than when it was fitted', async () => {
    const rows = [0.2, 0.3, 0.4, 0.6].map((nir) => `0.05,0.1,${nir},${5 * nir}`);
    const fit = (config) =>
      modelOf('blue,red,nir,y', rows, '--x', 'lai-crop', '--method', 'linear', '--config', jsonFile(config));
    const runWith = (config) => runDone(sentinelScene({ bands: { blue: 1400 } }), { config, products: ['lai-crop'] });
    const parameters = { 'lai-crop': { slope: 6 } };
    const models = { 'lai-crop': await fit({ parameters }) };
    await runWith({ parameters, models });
    await expect(runWith({ models })).rejects.toThrow('fitted on lai-crop with slope = 6');
    const twice = { 'lai-crop': await fit({ parameters, models }) };
    await expect(runWith({ parameters, models: twice })).rejects.toThrow('as calibrated by a model');
  });

  test("a model of a catalog's product knows how that was made", async () => {
    const [out, parameters] = [newFolder(), { 'lai-crop': { slope: 6 } }];
    const scene = sentinelScene({ bands: { blue: 1400, nir: (x) => 3000 + 300 * x } });
    await fill(out, [scene], { products: ['lai-crop'], config: { parameters } });
    const rows = [1, 2, 4, 6].map((x) => `${lonLatAt([10 * x + 5, 5])},${x}`);
    const mine = await modelOf('lon,lat,y', rows, '--x', 'lai-crop', '--catalog', out, '--date', '2024-06-12');
    await runDone(scene, { config: { parameters, models: { mine } }, products: ['mine'] });
    await expect(runDone(scene, { config: { models: { mine } } })).rejects.toThrow('slope = 6');
  });

  test('a model may correct its own product, and keeps to the bands that its table had', async () => {
    const scene = sentinelScene({ bands: { red: 2000, nir: 4000, nir08: 5000 } });
    const own = await modelOf(
      'fpar,y',
      LINE.map((row) => `${row.split(',')[0]},${row.split(',')[0] / 2}`),
      '--x',
      'fpar',
    );
    const narrow = await modelOf(
      'red,nir08,y',
      [0.15, 0.3, 0.4, 0.9].map((nir) => `0.1,${nir},${(nir - 0.1) / (nir + 0.1)}`),
      '--x',
      'ndvi',
    );
    const result = await runDone(scene, {
      config: { models: { fpar: own, copy: narrow } },
      products: ['fpar', 'copy'],
    });
    expect(await firstPixel(result, 'fpar')).toBeCloseTo((1.164 * 0.5 - 0.143) / 2, 3);
    expect(await firstPixel(result, 'copy')).toBeCloseTo(0.6, 4);
  });
});
