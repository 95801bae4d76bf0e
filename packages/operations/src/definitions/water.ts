import { resolve } from 'node:path';
import { groupBy } from '@verdigrid/core/arrays';
import { rowsToCsv } from '@verdigrid/core/csv';
import { DAY_MS, dayAfter, localDay } from '@verdigrid/core/days';
import { asUsage, UsageError } from '@verdigrid/core/errors';
import { boxesOverlap } from '@verdigrid/core/geo/grid';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import { briefList, counted } from '@verdigrid/core/plural';
import type { Period } from '@verdigrid/methods/series/periods';
import { LONGEST_NDVI_GAP_DAYS, waterDays, waterRows, withSpinUp } from '@verdigrid/methods/water/balance';
import type { WaterDay, WaterReports } from '@verdigrid/methods/water/water-row';
import { markHaze } from '@verdigrid/methods/zones/haze';
import type { ZoneRow } from '@verdigrid/methods/zones/zone-row';
import { loadZones, type Zone } from '@verdigrid/methods/zones/zones';
import { CatalogIndex } from '@verdigrid/stac/index/catalog-index';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import { matchesFilter } from '@verdigrid/stac/index/filter';
import * as z from 'zod';
import { loadConfig } from '../config/load.ts';
import { elevationSchema } from '../config/weather.ts';
import { type Context, defineOperation } from '../operation.ts';
import { flag } from '../options/describe.ts';
import { catalogArgument, configOption, OPTIONAL_DATES, outlinesOption, ZONE_ID_OPTION } from '../options/shared.ts';
import { dateRange, outlines } from '../options/values.ts';
import { byWeatherPlace } from '../water/places.ts';
import { type PlaceWater, remarksOnWater } from '../water/remarks.ts';
import { ConfiguredWeather } from '../weather/configured-weather.ts';
import { type Measurer, measureEntries } from '../zones/measure-entries.ts';

const optionsSchema = z.strictObject({
  catalog: catalogArgument,
  zones: outlinesOption(outlines, 'their polygons'),
  id: ZONE_ID_OPTION,
  weather: flag(z.string().optional(), 'table', "a station's daily CSV, in place of the config's files"),
  elevation: flag(elevationSchema.optional(), 'm', 'of the ground, above the sea'),
  config: configOption('the weather'),
  ...OPTIONAL_DATES,
  format: flag(
    z.enum(['csv', 'json']).optional(),
    'name',
    'by default csv from the command, and json from the library',
  ),
});

type WaterOptions = z.output<typeof optionsSchema>;

function chooseWeather({ config = {}, weather: table, elevation }: WaterOptions): ConfiguredWeather {
  const given = loadConfig(config).config.weather;
  const sources = given && 'files' in given ? given : undefined;
  const files = table === undefined ? (sources?.files ?? []) : [{ file: resolve(table) }];
  if (files.length === 0 && !sources?.power)
    throw new UsageError(
      'It needs daily weather. Give a table with --weather, or a --config with "weather": { "power": true } for NASA POWER.',
    );
  return new ConfiguredWeather({ files, power: sources?.power ?? false, elevation: elevation ?? sources?.elevation });
}

function choosePeriod(options: WaterOptions, scenes: readonly IndexEntry[]): Period {
  dateRange(options);
  const days = scenes.map(localDay).sort();
  const { from = days[0], to = days.at(-1) } = options;
  if (!from || !to)
    throw new UsageError(
      'No scene with ndvi covers the zones. Run some, or give --from and --to for the weather alone.',
    );
  if (from > to) throw new UsageError(`The scenes run from ${days[0]} to ${days.at(-1)}. Give both --from and --to.`);
  return { from, to };
}

async function ndviByZone(
  measurer: Measurer,
  scenes: readonly IndexEntry[],
  zones: readonly Zone[],
  { from, to }: Period,
): Promise<Map<string, ZoneRow[]>> {
  const datetime = { from: dayAfter(from, -LONGEST_NDVI_GAP_DAYS), to: dayAfter(to, LONGEST_NDVI_GAP_DAYS) };
  const rows: ZoneRow[] = [];
  for await (const { row } of measureEntries(measurer, scenes.filter(matchesFilter({ datetime })), 'ndvi', zones))
    rows.push(row);
  return groupBy(markHaze(rows), ({ zone }) => zone);
}

async function balanceWater(options: WaterOptions, context: Context): Promise<WaterReports[keyof WaterReports]> {
  const configured = chooseWeather(options);
  const zones = loadZones(options.zones, options.id, context.notice);
  const catalog = await context.openCatalog(options.catalog);
  const index = new CatalogIndex(catalog, Infinity);
  const scenes = (await index.entries())
    .filter(matchesFilter({ product: 'ndvi', onlyScenes: true }))
    .filter((scene) => zones.some(({ bbox }) => boxesOverlap(bbox, scene.bbox)));
  const period = choosePeriod(options, scenes);
  const dayCount = 1 + (Date.parse(period.to) - Date.parse(period.from)) / DAY_MS;
  enforceLimit('Zones times days', zones.length * dayCount, LIMITS.waterRows, 'Take fewer zones, or fewer dates.');

  const places: PlaceWater[] = [];
  const daysByZone = new Map<Zone, WaterDay[]>();
  for (const { place, zones: near } of byWeatherPlace(zones)) {
    const weather = await configured.near(catalog, place, withSpinUp(period));
    const days = waterDays(weather, period);
    places.push({ weather, days });
    for (const zone of near) daysByZone.set(zone, days);
  }
  remarksOnWater(places, configured.lateDays > 0).forEach(context.notice);

  const ndvi = await ndviByZone({ catalog, index }, scenes, zones, period);
  const byZone = zones.map((zone) => waterRows(zone, daysByZone.get(zone) ?? [], ndvi.get(zone.id) ?? []));
  const unseen = zones.filter((_, place) => byZone[place]?.every(({ kcb }) => kcb === null)).map(({ name }) => name);
  if (unseen.length > 0)
    context.notice(
      `Warning: no clear ndvi, and so no demand, for ${counted(unseen.length, 'zone')}: ${briefList(unseen)}`,
    );
  return options.format === 'csv' ? rowsToCsv(byZone.flat()) : byZone.flat();
}

export default defineOperation({
  name: 'water',
  summary: "each zone's daily rain, evapotranspiration, crop demand and topsoil wetness",
  details: `Example:
  verdigrid water catalog --zones fields.geojson --weather station.csv --elevation 150 > water.csv`,
  options: optionsSchema,
  perform: (options, context) => asUsage(() => balanceWater(options, context)),
});
