// A point file as a scene, whose bands are its metrics. From there on it takes the pipeline's usual way.
import { fingerprint } from '@verdigrid/core/fingerprint';
import { LIDAR } from '@verdigrid/core/products/built-in/lidar';
import { LIDAR_METRICS } from '@verdigrid/core/sensors/band-names';
import { type Band, bareScene, type Scene } from '@verdigrid/core/sensors/scene';
import { hrefFileName } from '@verdigrid/core/storage/href';
import type { Reader, Storage } from '@verdigrid/core/storage/storage';
import { encodeFloatRaster } from '@verdigrid/core/tiff/write-raster';
import { readCoordinateSystem } from './coordinates.ts';
import { openPointFile, type PointFile } from './header.ts';
import { gridOfSurvey, measureCanopy } from './metrics.ts';
import { flightTime } from './points.ts';

export interface SurveyOptions {
  /** In metres. */
  resolution: number;
  leastPoints: number;
  date?: string | undefined;
  crs?: number | undefined;
}

const UNDATED = '1970-01-01';

export const surveyId = (href: string): string => hrefFileName(href).replace(/(\.copc)?\.la[sz]$/i, '');

async function surveyTime(file: PointFile, date: string | undefined): Promise<Pick<Scene, 'datetime' | 'warnings'>> {
  const known = date ? `${date}T00:00:00.000Z` : await flightTime(file);
  if (known) return { datetime: known, warnings: [] };
  const standIn = file.created ? 'the day on which the file was written' : UNDATED;
  return {
    datetime: `${file.created ?? UNDATED}T00:00:00.000Z`,
    warnings: [`The points do not say when they were flown, so ${standIn} stands in. Give the day with --date.`],
  };
}

/** Its points are read only if a product has to be made. The metrics are then written in `temporary`. */
export async function surveyScene(
  reader: Reader,
  href: string,
  temporary: Storage,
  options: SurveyOptions,
): Promise<Scene> {
  const { resolution, leastPoints } = options;
  const file = await openPointFile(reader, href);
  const survey = { file, resolution, leastPoints, ...(await readCoordinateSystem(file, options.crs)) };
  const grid = gridOfSurvey(survey);
  const version = fingerprint([file.version, file.size, grid, survey.crs, leastPoints]);
  const bands = LIDAR_METRICS.map((name): [string, Band] => [
    name,
    { href: temporary.locate(`${name}.tif`), index: 0, kind: 'measure', version: `${version}/${name}` },
  ]);
  return {
    ...bareScene(new Map(bands)),
    id: surveyId(href),
    collection: 'lidar',
    href: file.name,
    ...(await surveyTime(file, options.date)),
    version: '',
    footprint: [],
    properties: { gsd: resolution, 'verdigrid:survey': fingerprint([file.count, file.bounds]) },
    extraDefaults: LIDAR.map(({ id }) => id).filter((id) => id !== 'lai-lidar-pine'),
    async prepare() {
      const metrics = await measureCanopy(survey, temporary.locate('heights'));
      for (const name of LIDAR_METRICS)
        await temporary.write(`${name}.tif`, encodeFloatRaster(grid, survey.crs, metrics[name]));
    },
  };
}
