import { asUsage } from '@verdigrid/core/errors';
import { splitAtAntimeridian } from '@verdigrid/core/geo/antimeridian';
import { toGeometry } from '@verdigrid/core/geo/geojson';
import { geodesicHectares } from '@verdigrid/core/geo/hectares';
import { mapPoints } from '@verdigrid/core/geo/polygons';
import { outlinePaths } from '@verdigrid/core/outlines/read';
import { counted } from '@verdigrid/core/plural';
import { segment } from '@verdigrid/methods/fields/segment';
import { traceOutlines } from '@verdigrid/methods/fields/trace';
import * as z from 'zod';
import { loadSettings } from '../config/load-settings.ts';
import { openDataCube } from '../cube/data-cube.ts';
import { featureCollectionText, type PlainFeature } from '../feature-collection.ts';
import { defineOperation } from '../operation.ts';
import { flag } from '../options/describe.ts';
import { AREA_OPTIONS, catalogArgument, OPTIONAL_DATES, WORK_OPTIONS } from '../options/shared.ts';
import { dateRange, day } from '../options/values.ts';
import { type NdviSeason, readNdviSeason } from '../outlines/read-season.ts';
import type { OutlinesResult } from '../results.ts';
import { saveFile } from '../save-file.ts';

const LEAST_HECTARES = 0.2;
/** Ground that is never this green is water, roof or rock. */
const LEAST_GREATEST_NDVI = 0.3;
const FEW_DATES = 4;
const COARSEST_METRES = 15;

const inHundredths = (value: number): number => Math.round(100 * value) / 100;

function draftFields({ stack, grid, projection }: NdviSeason): PlainFeature[] {
  const { labels, fields } = segment(stack);
  const features: PlainFeature[] = [];
  for (const [label, inPixels] of traceOutlines(labels, stack.width)) {
    const { leastNdvi = 0, greatestNdvi = 0 } = fields[label] ?? {};
    // GeoJSON goes round an area against the clock.
    const placed = mapPoints(
      [inPixels.map((ring) => (grid.pixelHeight < 0 ? ring.toReversed() : ring))],
      ([column, row]) =>
        projection.toLonLat([grid.originX + column * grid.pixelWidth, grid.originY + row * grid.pixelHeight]),
    );
    const polygons = splitAtAntimeridian(placed);
    const hectares = geodesicHectares(polygons);
    if (hectares < LEAST_HECTARES || greatestNdvi < LEAST_GREATEST_NDVI) continue;
    const figures = {
      hectares: inHundredths(hectares),
      ndvi_min: inHundredths(leastNdvi),
      ndvi_max: inHundredths(greatestNdvi),
    };
    features.push({ properties: { id: `draft-${features.length + 1}`, ...figures }, geometry: toGeometry(polygons) });
  }
  return features;
}

export default defineOperation({
  name: 'outlines',
  summary: 'draft field outlines from a season of ndvi, for you to correct',
  details: `Example:
  verdigrid outlines catalog --bbox 31.10,49.90,31.20,49.96 --out fields.geojson`,
  options: z.strictObject({
    catalog: catalogArgument,
    out: flag(z.string(), 'file', 'the GeoJSON to write'),
    ...AREA_OPTIONS,
    from: flag(day.optional(), 'date', 'the first day (default: a year before the last)'),
    to: OPTIONAL_DATES.to,
    threads: WORK_OPTIONS.threads,
  }),
  async perform(options, context): Promise<OutlinesResult> {
    const { catalog, out, aoi, bbox, from, to, threads } = options;
    dateRange(options);
    const { settings, sources } = await loadSettings({ aoi, bbox }, context.notice);
    await context.openCatalog(catalog);
    const season = await context.withPipeline(
      { out: catalog, sources, threads, skipsTidying: true },
      async (pipeline) => {
        const cube = await openDataCube(pipeline, settings);
        return asUsage(() => readNdviSeason(cube, { ...(from && { from }), ...(to && { to }) }));
      },
    );
    const { dates } = season.stack;
    if (dates < FEW_DATES)
      context.notice(`Warning: with only ${counted(dates, 'date')}, fields that look alike on those are one.`);
    if (season.metres > COARSEST_METRES)
      context.notice(`Warning: pixels of ${Math.round(season.metres)} m show only the largest fields.`);
    const fields = draftFields(season);
    await saveFile(out, featureCollectionText([fields]), ...outlinePaths(aoi));
    return { out, fields: fields.length, dates, ...season.period };
  },
});
