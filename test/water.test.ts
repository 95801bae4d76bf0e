import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dayAfter, daysFrom } from '@verdigrid/core/days';
import { beforeAll, describe, expect, test } from 'vitest';
import { verdigrid } from '#test/command.ts';
import { newFolder } from '#test/folders.ts';
import { fakePower, today } from '#test/power.ts';
import { firstPixel, readJson, readProduct, runDone, runOne } from '#test/results.ts';
import { landsatScene, QA_CLEAR, sentinelScene } from '#test/scenes.ts';
import { serve } from '#test/servers.ts';
import { fill, useSite } from '#test/site.ts';
import { lonLatAt, plot, zonesFile } from '#test/zones.ts';
import { calibrate, monitor, series, water } from '../packages/cli/src/library.ts';

const zones = zonesFile([['=Field', plot(0, 0, 60, 60)]]);
/** Red 0.1, and nir such that ndvi is as given. */
const scene = (day, ndvi) =>
  sentinelScene({
    id: day,
    bands: { red: 2000, nir: Math.round(1000 + (1000 * (1 + ndvi)) / (1 - ndvi)) },
    properties: { datetime: `${day}T09:00:00Z` },
  });
const season = (out, products = ['ndvi']) =>
  fill(out, [scene('2023-07-01', 0.2), scene('2023-07-11', 0.8)], { products });

function table(header, row, days = daysFrom('2023-04-01', '2023-07-31')) {
  const path = join(newFolder(), 'station.csv');
  writeFileSync(path, [header, ...days.map(row)].join('\n'));
  return path;
}
/** Of FAO-56's example 18, whose day is 6 July, and whose latitude is nearly that of the test scenes. */
const FULL = ['date,tmin,tmax,dewpoint,shortwave,wind,rain', (day) => `${day},12.3,21.5,12.07,22.07,2.078,1.5`];

describe("from a station's files", () => {
  const catalog = newFolder();
  beforeAll(() => season(catalog));
  async function balance(options) {
    const notices = [];
    const rows = await water({ catalog, zones, onNotice: (text) => notices.push(text), ...options });
    return { rows, day: rows.find(({ date }) => date === '2023-07-06'), told: notices.join('\n') };
  }

  test("there is a row for each of the scenes' days, and the command writes CSV", async () => {
    const weather = table(...FULL);
    const { rows, day, told } = await balance({ weather, elevation: 100 });
    expect(rows.map(({ date }) => date)).toEqual(daysFrom('2023-07-01', '2023-07-11'));
    expect(day).toMatchObject({
      zone: '=Field',
      rain: 1.5,
      eto: expect.closeTo(3.88, 1.7),
      eto_method: 'penman-monteith',
      kcb: expect.closeTo(0.6855, 3),
      demand: expect.closeTo(0.6855 * 3.88, 1.7),
      // A steady store S is (S + 1.5) × (1 - 3.88 / 40).
      topsoil: expect.closeTo((1.5 * (40 / 3.88 - 1)) / 40, 1.7),
      topsoil_settled: true,
    });
    expect(told).toBe(
      'Note: topsoil is relative, and knows nothing of irrigation. demand is that of a well-watered crop.',
    );
    const { stdout, stderr } = await verdigrid(['water', catalog, '--zones', zones, '--weather', weather]);
    expect(stdout).toMatch(/^\ufeffzone,name,date,rain,eto,kcb,demand,topsoil,.*\r\n'=Field,/);
    expect(stderr).toContain('sea level');
  });

  test.each([
    ['date,tmin,tmax,shortwave', '12.3,21.5,22.07', 'radiation', (0.0135 * 34.7 * 22.07) / 2.45, 'dewpoint, wind'],
    ['date,tmean,shortwave', '16.9,22.07', 'radiation', (0.0135 * 34.7 * 22.07) / 2.45, 'tmin, tmax, dewpoint, wind'],
    [
      'date,tmin,tmax',
      '12.3,21.5',
      'temperature',
      0.0023 * 34.7 * 9.2 ** 0.5 * 0.408 * 41.09,
      'dewpoint, shortwave, wind',
    ],
  ])('%s gives a simpler formula, and says so', async (header, cells, method, eto, lacking) => {
    const { day, told } = await balance({ weather: table(header, (date) => `${date},${cells}`) });
    expect(day).toMatchObject({ eto: expect.closeTo(eto, 1.7), eto_method: method, rain: null, topsoil: null });
    expect(told).toContain(`for lack of ${lacking}, eto is by the simpler ${method} formula`);
    expect(told).toContain('has no rain');
  });

  test('a missing day is never guessed', async () => {
    const days = daysFrom('2023-04-01', '2023-07-31').filter((day) => day !== '2023-07-06');
    const { rows, day, told } = await balance({ weather: table(...FULL, days) });
    expect(day).toMatchObject({ rain: null, eto: null, demand: null, topsoil: null, kcb: expect.any(Number) });
    expect(rows.map(({ topsoil }) => topsoil !== null)).toEqual([...Array(5).fill(true), ...Array(6).fill(false)]);
    expect(told).toContain('too little weather for eto on 2023-07-06');
  });

  test('files are joined by date under their own headings, and wind is brought down to 2 m', async () => {
    const dotted = (day) => day.split('-').reverse().join('.');
    const files = [
      { file: table('Datum;Niederschlag (mm)', (day) => `${dotted(day)};1,5`), columns: { rain: 'Niederschlag (mm)' } },
      table('date,tmin,tmax,dewpoint,shortwave,wind (10 m)', (day) => `${day},12.3,21.5,12.07,22.07,2.778`),
    ];
    const { day } = await balance({ config: { weather: { files, elevation: 100 } } });
    expect(day).toMatchObject({ rain: 1.5, eto: expect.closeTo(3.88, 1.7) });
    await expect(balance({ weather: files[0].file })).rejects.toThrow('It has "Datum", "Niederschlag (mm)"');
    const other = table('date,rain', (date) => `${date},2`);
    await expect(balance({ config: { weather: [...files, other] } })).rejects.toThrow("differs from an earlier file's");
  });

  test.each([
    ['date,tmean,rain', '15,1', 'no tmin, tmax, dewpoint, shortwave, wind'],
    ['date,tmin,tmax,rain (in)', '10,20,0.1', 'expected mm'],
    ['date,tmin (0.1 °C),tmax', '5,20', 'expected °C'],
    ['date,tmin,tmax,rain (1/10 mm)', '10,20,5', 'expected mm'],
    ['date,tmin,tmax,shortwave (h)', '10,20,5', 'expected MJ'],
    ['date,tmin,tmax,rain (in mm)', '10,20,-999', 'row 2: rain: it is too low'],
    ['date,tmin,tmax,rain (°C)', '10,20,15', 'expected mm'],
    ['date,tmin,tmax,rain', '10,20,-999', 'row 2: rain: it is too low'],
    ['date,tmin,tmax', '20,10', 'tmax is below tmin'],
    ['date,tmin,tmax,dewpoint,shortwave,wind [km/h]', '10,20,9,20,7', 'expected m/s'],
  ])('%s with %s is refused', async (header, cells, message) => {
    await expect(balance({ weather: table(header, (day) => `${day},${cells}`) })).rejects.toThrow(message);
  });

  test('a fault in a column that gpp does not read is no fault for gpp', async () => {
    const weather = table('date,shortwave,tmin,vpd,rain,wind (km/h)', (day) => `${day},20,15,500,trace,12`);
    expect((await runDone(scene('2023-07-01', 0.5), { products: ['gpp'], config: { weather } })).products).toEqual([
      'gpp',
    ]);
  });

  test('too many rows are refused before any work', async () => {
    await expect(balance({ weather: table(...FULL), from: '1000-01-01', to: '9000-01-01' })).rejects.toThrow(
      'Zones times days',
    );
  });
});

describe('from NASA POWER', () => {
  async function start(given) {
    const power = fakePower(given);
    return { power, weather: { power: await serve(power.handler) } };
  }

  test("a cell's years are asked for once, and a station comes first", async () => {
    const [{ power, weather }, catalog] = [await start({ refusals: [429] }), newFolder()];
    await season(catalog);
    const dates = { from: '2023-02-01', to: '2023-07-06' };
    const rows = await water({ catalog, zones, config: { weather }, ...dates });
    expect(rows.at(-1)).toMatchObject({ eto: expect.closeTo(3.88, 1.7), rain: 1.5, rain_source: 'power' });
    const own = table('date,rain', (day) => `${day},7`);
    const mixed = await water({ catalog, zones, weather: own, config: { weather }, ...dates });
    expect([mixed[0].rain_source, mixed.at(-1).rain, mixed.at(-1).eto]).toEqual(['power', 7, rows.at(-1).eto]);
    const asked = { latitude: '50.5', longitude: '30', start: '20220101', end: '20231231' };
    expect(power.requests).toMatchObject([asked, asked]);
  });

  test('gpp takes its day, a total every day, and ndvi asks for nothing', async () => {
    const [{ power, weather }, catalog] = [await start(), newFolder()];
    await fill(catalog, [scene('2023-07-01', 0.5), scene('2023-07-11', 0.5)], {
      products: ['fpar'],
      config: { weather },
    });
    expect(power.requests).toEqual([]);
    // The deficit is e(18.97 °C) - e(12.07 °C), which is 784 Pa.
    const daily = 1.3 * (1.164 * 0.5 - 0.143) * 0.48 * 22.07 * ((4500 - 784) / 3850);
    const gpp = await runDone(scene('2023-07-01', 0.5), { products: ['gpp'], config: { weather } });
    expect(await firstPixel(gpp, 'gpp')).toBeCloseTo(daily, 2);
    const [total] = await series({
      catalog,
      analysis: 'gpp-total',
      from: '2023-07-01',
      to: '2023-07-11',
      config: { weather },
      threads: 1,
    });
    expect((await firstPixel(total, total.products[0])) / daily).toBeCloseTo(11, 1);
  });

  test('a product waits for the last days without failing its scene, and is made when they have come', async () => {
    const [{ power, weather }, out] = [await start(), newFolder()];
    const item = scene(dayAfter(today(), -2), 0.5);
    const run = (products) => runOne(item, { out, products, config: { weather } });
    expect(await run(['ndvi', 'gpp'])).toMatchObject({
      status: 'done',
      products: ['ndvi'],
      skipped: { gpp: expect.stringContaining('yet') },
    });
    expect(await run(['gpp'])).toMatchObject({
      status: 'skipped',
      reason: expect.stringContaining('about a week late'),
    });
    expect(power.requests).toHaveLength(1);

    power.lastDay = today();
    const cell = join(out, '.verdigrid/weather/50.5_30');
    for (const path of readdirSync(cell).map((name) => join(cell, name)))
      writeFileSync(path, JSON.stringify({ ...readJson(path), asked: `${dayAfter(today(), -1)}T00:00:00Z` }));
    const later = await run(['ndvi', 'gpp']);
    expect(later).toMatchObject({ status: 'done', products: ['ndvi', 'gpp'] });
    expect(readJson(later.item).properties['verdigrid:skipped']?.gpp).toBeUndefined();
  });

  test('while it is down, a new scene goes on without, and an old one fails', async () => {
    const { weather } = await start({ refusals: Array(10).fill(503) });
    const run = (day) => runOne(scene(day, 0.5), { products: ['ndvi', 'gpp'], config: { weather } });
    expect((await run(today())).skipped.gpp).toContain('could not be reached');
    expect((await run('2023-07-01')).error).toContain('answered 503');
  });

  test('while it is down, the monitor warns that the water is stale', async () => {
    const [{ weather }, catalog, notices] = [await start({ refusals: Array(10).fill(503) }), newFolder(), []];
    await season(catalog);
    const config = { weather, monitor: { zones: { fields: { file: zones, water: true } } } };
    await monitor({ catalog, config, threads: 1, onNotice: (text) => notices.push(text) });
    expect(notices).toEqual([expect.stringMatching(/fields: the water is not up to date.*could not be reached/)]);
  });

  test('sunshine in another unit is refused', async () => {
    const { weather } = await start({ units: { ALLSKY_SFC_SW_DWN: 'kW-hr/m^2/day' } });
    expect((await runOne(scene('2023-07-01', 0.5), { products: ['gpp'], config: { weather } })).error).toContain(
      'kW-hr',
    );
  });
});

describe('the monitor keeps water, and the API serves it', () => {
  const config = { weather: table(...FULL), monitor: { zones: { fields: { file: zones, water: true } } } };
  const site = useSite(async (catalog) => {
    await season(catalog);
    await monitor({ catalog, config, threads: 1 });
  });

  test('as the command gives it', async () => {
    const { rows } = await site.json('/zones/fields/water?zone=%3DField&datetime=2023-07-01/2023-07-11');
    expect(rows).toEqual(await water({ catalog: site.folder, zones, config }));
    expect((await site.json('/zones/fields/water')).rows).toMatchObject([{ date: '2023-07-31', demand: null }]);
    expect(await (await site.get('/zones/fields/water?datetime=2023-07-06&format=csv')).text()).toContain(
      '2023-07-06,1.5,',
    );
    expect((await site.get('/zones/fields/water?zone=other')).status).toBe(404);
  });

  test('a config without weather is refused', async () => {
    await expect(monitor({ catalog: site.folder, config: { monitor: config.monitor } })).rejects.toThrow(
      'it needs "weather"',
    );
  });
});

describe('ndti and et', () => {
  // Cells of 5 km are ten pixels across. The left one is at 310 K, the right one at 300 K, and all has an ndvi of 0.5.
  const PROBES = [296, 303, 308, 315, 270];
  const stored = (value, scale, offset) => Math.round((value - offset) / scale);
  function landsat(isCloud = () => false) {
    // Each probe has a twin that keeps its cell's mean.
    const kelvin = (x, y) => (x >= 10 ? 300 : x > 0 ? 310 : y % 2 ? 620 - PROBES[y >> 1] : PROBES[y >> 1]);
    const bands = {
      red: stored(0.1, 0.0000275, -0.2),
      nir08: stored(0.3, 0.0000275, -0.2),
      lwir11: (x, y) => stored(kelvin(x, y), 0.00341802, 149),
      qa_pixel: (x, y) => (isCloud(x, y) ? 0b1000 : QA_CLEAR),
    };
    return landsatScene({
      metres: 500,
      width: 20,
      height: 10,
      bands,
      properties: { datetime: '2023-07-06T09:00:00Z' },
    });
  }
  const config = { weather: table(...FULL) };
  const run = (item, options) => runDone(item, { products: ['ndti', 'et'], config, ...options });
  const constantsOf = (result) => readJson(result.item).assets.et['verdigrid:constants'];

  test('lie between the wet limit of their cell and the dry one', async () => {
    const result = await run(landsat());
    const { dry_surface_excess: span, alfalfa_et: reference } = constantsOf(result);
    const fractions = PROBES.map((kelvin) => 1 - (kelvin - (310 - 1.25 * span * 0.4)) / span);
    const expected = fractions.map((fraction) => (fraction > 2 ? Number.NaN : Math.min(1, Math.max(0, fraction))));
    expect(expected).toEqual([1, expect.closeTo(0.9, 0), expect.closeTo(0.6, 0), expect.closeTo(0.2, 0), Number.NaN]);
    const probed = async (id) => (await readProduct(result, id)).values.filter((_, pixel) => pixel % 40 === 0);
    expect(await probed('ndti')).toEqual(expected.map((value) => (value ? expect.closeTo(value, 2) : value)));
    expect(await probed('et')).toEqual(
      expected.map((value) => (value ? expect.closeTo(value * reference, 1.7) : value)),
    );
  });

  test("a cell that is mostly cloud takes the scene's means", async () => {
    const result = await run(landsat((x, y) => x >= 10 && y >= 4));
    const span = constantsOf(result).dry_surface_excess;
    const wet = (100 * 310 + 40 * 300) / 140 - 1.25 * span * 0.4;
    expect((await readProduct(result, 'ndti')).values[19]).toBeCloseTo(1 - (300 - wet) / span, 2);
  });

  test('a pixel has the same value in any area of interest', async () => {
    const item = landsat();
    const bbox = [...lonLatAt([4100, 400]), ...lonLatAt([4400, 100])];
    expect(await firstPixel(await run(item, { bbox }), 'et')).toBe(
      (await readProduct(await run(item), 'et')).values[8],
    );
  });

  test("et names what the weather lacks, and does not take a user's own ndti for its fraction", async () => {
    const weather = table('date,tmin,tmax', (day) => `${day},12,22`);
    expect((await runOne(landsat(), { products: ['et'], config: { weather } })).error).toContain(
      'no dewpoint, shortwave, wind for 2023-07-06',
    );
    const own = await run(landsat(), { config: { ...config, formulas: { ndti: '0 * red' } } });
    expect(await firstPixel(own, 'et')).toBeGreaterThan(3);
  });
});

test('calibrating moisture on nwi offers swir22 where it does better', async () => {
  const rows = (_, n) => `${0.1 + 0.03 * ((n * 7) % 5)},0.3,${0.4 - 0.01 * n},${n + (n % 2) / 10}`;
  const notices = [];
  const plots = table('green,swir16,swir22,water', rows, daysFrom('2023-01-01', '2023-01-20'));
  await calibrate({ table: plots, x: ['nwi'], y: 'water', onNotice: (text) => notices.push(text) });
  expect(notices.join()).toMatch(/try --x swir22\. On this table, .* RMSE of 0\.0\d+, against \d/);
});
