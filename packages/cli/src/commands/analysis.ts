// The commands that work on a catalog's products. Their code is loaded only when they run.

import { ANALYSIS_NAMES, COMPOSITE_METHODS } from '@verdigrid/methods/series/definitions';
import { PERIOD_LENGTHS } from '@verdigrid/methods/series/periods';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { CompositeOptions } from '../analysis/composite.ts';
import type { AnalysisOptions } from '../analysis/on-catalog.ts';
import type { SeriesOptions } from '../analysis/series.ts';
import type { ZonesOptions } from '../analysis/zones.ts';
import { commaList, numberIn, toDay, toEpsg, wholeNumberIn } from './parse-flags.ts';
import { CATALOG, FROM, TO, withWorkOptions } from './shared-options.ts';

const metres = numberIn(0.1, 100_000);

function toYears(text: string): number[] {
  const years = /^(\d{4})\W(\d{4})$/.exec(text)?.slice(1).map(Number);
  if (!years) throw new InvalidArgumentError('Expected the first and the last year, as in 2018-2023.');
  return years;
}

function withSourceOptions(command: Command, period: string, method: string): Command {
  return command
    .addOption(new Option('--period <length>', period).choices(PERIOD_LENGTHS))
    .addOption(new Option('--method <name>', method).choices(Object.keys(COMPOSITE_METHODS)))
    .option('--collections <a,b>', 'take only these scenes (default: Sentinel-2, Landsat and HLS together)', commaList);
}

function addComposite(program: Command): void {
  const command = program
    .command('composite')
    .description("combine a product's clear observations, for each cell of the territory")
    .argument(...CATALOG)
    .requiredOption('--product <id>', 'such as ndvi')
    .requiredOption(...FROM)
    .requiredOption(...TO);
  withSourceOptions(
    command,
    'one composite for each such period (default: one of all the dates)',
    '(default: median, or mode for classes)',
  )
    .option('--overview <metres>', 'also make one file of the whole area, with pixels this size', metres)
    .option('--crs <EPSG:code>', 'of that file (default: that of most cells)', toEpsg);
  withWorkOptions(command).action(async (catalog: string, options: CompositeOptions) =>
    (await import('../analysis/composite.ts')).composite(catalog, options),
  );
}

function addSeries(program: Command): void {
  const command = program
    .command('series')
    .description('drought indices, phenology, trends and season totals')
    .argument(...CATALOG)
    .addOption(new Option('--analysis <name>').choices(ANALYSIS_NAMES).makeOptionMandatory())
    .option(
      '--from <date>',
      'the first day; each season starts on its anniversary (default: that of the first scene)',
      toDay,
    )
    .option(...TO);
  withSourceOptions(
    command,
    'of the drought indices (default: 10d). The others then read composites, not scenes',
    'of those composites',
  )
    .option('--reference <years>', 'for vci, tci and vhi, such as 2018-2023 (default: all earlier years)', toYears)
    .option('--drought-year <year>', 'for mcri', wholeNumberIn(1970, 2200))
    .option('--product <id>', 'for phenology and trend (default: ndvi)')
    .option('--resolution <metres>', 'for phenology, trend and totals: coarser pixels, which are much quicker', metres)
    .option('--config <file>', 'for parameters and weather');
  withWorkOptions(command).action(async (catalog: string, options: SeriesOptions) =>
    (await import('../analysis/series.ts')).series(catalog, options),
  );
}

function addZones(program: Command): void {
  program
    .command('zones')
    .description('statistics of fields, stands or districts, by date')
    .argument(...CATALOG)
    .requiredOption('--zones <file>', 'GeoJSON polygons')
    .requiredOption('--product <a,b>', 'one or several', commaList)
    .option('--id <property>', 'what names a zone. Features that share its value are one zone')
    .option(...FROM)
    .option(...TO)
    .option('--collections <a,b>', 'such as composite-median-10d (default: the scenes)', commaList)
    .option('--classes <map>', 'a row for each class: of a product such as landcover, a GeoTIFF, or its item')
    .addOption(new Option('--format <name>').choices(['csv', 'json', 'geojson']).default('csv'))
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }))
    .option('--publish <name>', 'also keep them in the catalog, for the dashboard and the API')
    .action(async (catalog: string, options: ZonesOptions) =>
      (await import('../analysis/zones.ts')).reportZones(catalog, options),
    );
}

function addMonitor(program: Command): void {
  const command = program
    .command('monitor')
    .description("bring a config's composites, indices, zones and alerts up to date, as the service does by itself")
    .argument(...CATALOG)
    .requiredOption('--config <file>', 'with the key "monitor"');
  withWorkOptions(command).action(async (catalog: string, options: AnalysisOptions) =>
    (await import('../analysis/monitor.ts')).monitorOnce(catalog, options),
  );
}

export function addAnalysisCommands(program: Command): void {
  for (const add of [addComposite, addSeries, addZones, addMonitor]) add(program);
}
