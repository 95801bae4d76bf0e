import { at } from '@verdigrid/core/arrays';
import { collect } from '@verdigrid/core/async';
import { asUsage, UsageError } from '@verdigrid/core/errors';
import { geographicBounds, geographicCentre } from '@verdigrid/core/geo/antimeridian';
import type { Polygon } from '@verdigrid/core/geo/polygons';
import { counted } from '@verdigrid/core/plural';
import { Sources } from '@verdigrid/core/storage/sources';
import type { Alert } from '@verdigrid/methods/alerts/alert';
import { readZoneOutlines } from '@verdigrid/methods/zones/zones';
import { openCatalog } from '@verdigrid/stac/catalog/open';
import type { Entry } from '@verdigrid/stac/read/delivery';
import { readDeliveries } from '@verdigrid/stac/read/inputs';
import * as z from 'zod';
import type { SourceConfig } from '../config/config.ts';
import { openPolicy } from '../config/load.ts';
import { loadSettings } from '../config/load-settings.ts';
import type { Monitor } from '../config/monitor.ts';
import type { ParsedConfig } from '../config/schema.ts';
import { webAddress } from '../config/sources.ts';
import { collectResults } from '../context.ts';
import { openDataCube } from '../cube/data-cube.ts';
import { LocalMonitor } from '../monitor/local-monitor.ts';
import { type Context, defineOperation } from '../operation.ts';
import { argument, flag, toggle } from '../options/describe.ts';
import { configOption, outOption, WORK_OPTIONS, ZONE_ID_OPTION } from '../options/shared.ts';
import { dateRange, day, outlines, pathOrContent } from '../options/values.ts';
import type { SceneResult } from '../results.ts';
import { runEntry } from '../scenes/local-runner.ts';
import { areaAround } from '../watch/area.ts';
import { namedScenes, searchApi, searchSources } from '../watch/find-scenes.ts';
import { seasonUpTo } from '../watch/season.ts';
import { readBaseConfig, watchConfigPath, writeWatchConfig } from '../watch/watch-config.ts';

const optionsSchema = z.strictObject({
  outlines: argument(
    outlines,
    'outlines...',
    'the fields: Shapefile, KML, KMZ, GeoPackage or GeoJSON files, or a folder',
  ),
  out: outOption,
  scenes: flag(
    z.array(pathOrContent<object>()).min(1, 'name at least one').readonly().optional(),
    'input...',
    'take these scenes in place of a search: anything that "run" takes',
  ),
  api: flag(webAddress.optional(), 'url', 'the root of a STAC API to search for Sentinel-2, in place of Earth Search'),
  from: flag(day.optional(), 'date', 'the first day (default: 1 March, or 1 September south of the equator)'),
  to: flag(day.optional(), 'date', 'the last day (default: today)'),
  id: ZONE_ID_OPTION,
  config: configOption('more products, other sources, the weather and your own rules'),
  noServe: toggle('do not open the dashboard. The library never does'),
  threads: WORK_OPTIONS.threads,
});

type WatchOptions = z.output<typeof optionsSchema>;

async function findScenes(
  options: WatchOptions,
  config: ParsedConfig,
  area: Polygon[],
  context: Context,
): Promise<{ entries: Entry[]; source?: SourceConfig }> {
  const reader = new Sources(openPolicy(config));
  const dates = dateRange(options);
  if (options.scenes) return { entries: await namedScenes(reader, options.scenes, dates) };

  const today = new Date().toISOString().slice(0, 10);
  const usual = seasonUpTo(options.to ?? today, at(geographicCentre(geographicBounds(area)), 1));
  const season = { ...usual, from: options.from ?? usual.from };
  if (season.from > season.to) throw new UsageError('--from is after today. Give an earlier day.');
  const apis = options.api ? [options.api] : config.sources.flatMap(({ api }) => api ?? []);
  if (apis.length === 0)
    throw new UsageError('No source in the config has an "api". Add one, or give --api or --scenes.');
  context.notice(
    `Searching ${apis.map((api) => new URL(api).host).join(' and ')} from ${season.from} to ${season.to}...`,
  );
  const request = { reader, area, season, maxCloudCover: config.maxCloudCover };
  const { found, source } = options.api
    ? await searchApi(request, options.api)
    : { found: await searchSources(request, config.sources), source: undefined };
  const deliveries = found.map(({ delivery }) => delivery);
  return { entries: await collect(readDeliveries(reader, deliveries)), source };
}

/** A season that is past was asked for all the same, so its alerts are told. */
function tellingAllAlerts(monitor: Monitor): Monitor {
  const alerts = Object.entries(monitor.alerts).map(([name, rule]) => [name, { ...rule, withinDays: Infinity }]);
  return { ...monitor, alerts: Object.fromEntries(alerts) };
}

async function runAndMonitor(
  { out, threads }: WatchOptions,
  configPath: string,
  entries: readonly Entry[],
  context: Context,
): Promise<(SceneResult | { alert: Alert })[]> {
  const { config, settings, sources } = await loadSettings({ config: configPath });
  const monitor = new LocalMonitor(context, tellingAllAlerts(config.monitor as Monitor));
  const run = { out, settings, sources, threads };
  context.expect(entries.length);
  const results = await collectResults(context, run, async function* (pipeline) {
    for (const entry of entries) yield await runEntry(pipeline, run, entry);
    const cube = await openDataCube(pipeline, settings);
    yield* monitor.follow(cube, out);
    await monitor.keepWater(cube);
  });
  return [...results, ...monitor.alerts.map((alert) => ({ alert }))];
}

export default defineOperation({
  name: 'watch',
  summary: 'from the outlines of your fields to which of them needs a visit',
  details: `It finds this season's Sentinel-2 scenes, reads only the ground under the fields, measures them, raises alerts
and opens the dashboard. Running again does only what is new. The config that it used is kept in
<catalog>/watch: edit it for the next run, or deploy it.

Examples:
  verdigrid watch fields.shp --out farm
  verdigrid watch north.kml south.kml --out farm --from 2024-03-01 --to 2024-09-30
  verdigrid watch fields.gpkg --out farm --scenes downloads/ --no-serve`,
  options: optionsSchema,
  resultNoun: 'scene',
  async perform(options, context): Promise<(SceneResult | { alert: Alert })[]> {
    if (options.scenes && options.api) throw new UsageError('Give either --scenes or --api, not both.');
    await asUsage(() => openCatalog(options.out));
    const path = watchConfigPath(options.out);
    const base = await asUsage(() => readBaseConfig(options.config, path));
    const fields = await asUsage(() => readZoneOutlines(options.outlines, options.id, context.notice));
    const area = areaAround(fields.flatMap(({ polygons }) => polygons));

    const { entries, source } = await findScenes(options, base.parsed, area, context);
    // Whoever names their own scenes or their own API may not want any other host to be asked.
    const asksForWeather = !options.scenes && !options.api && !base.written.sources;
    await asUsage(() => writeWatchConfig(path, base, { outlines: fields, area, source, asksForWeather }));
    context.notice(
      `Watching ${counted(fields.length, 'outline')} in ${counted(entries.length, 'scene')}, with the config ${path}.`,
    );
    if (entries.length === 0)
      context.notice('Warning: no scene was found. Check the dates, and where the outlines lie.');
    return runAndMonitor(options, path, entries, context);
  },
});
