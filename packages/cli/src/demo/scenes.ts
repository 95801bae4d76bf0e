import { unique } from '@verdigrid/core/arrays';
import { DAY_MS } from '@verdigrid/core/days';
import { geographicBounds } from '@verdigrid/core/geo/antimeridian';
import { openProjection } from '@verdigrid/core/geo/crs';
import { gridOutline } from '@verdigrid/core/geo/footprint';
import { toGeometry } from '@verdigrid/core/geo/geojson';
import { writeDocument } from '@verdigrid/core/storage/documents';
import { FolderStorage } from '@verdigrid/core/storage/folder';
import { MEDIA_TYPES } from '@verdigrid/core/storage/media-types';
import type { Storage } from '@verdigrid/core/storage/storage';
import { encodeSourceRaster } from '@verdigrid/core/tiff/write-raster';
import { STAC_VERSION } from '@verdigrid/stac/catalog/documents';
import { groundAt, LANDSCAPE_METRES, onDay } from './landscape.ts';
import { observe } from './observe.ts';
import { CRS, gridAt } from './place.ts';
import { DEMO_LANDSAT, DEMO_SENTINEL_2, type DemoSensor } from './sensors.ts';

interface Pass {
  sensor: DemoSensor;
  datetime: string;
  /** Seeds the clouds. */
  weather: number;
}

/** Mostly Landsat, whose ninth of the pixels keeps the demo quick. */
const SEASON: readonly Pass[] = [
  { sensor: DEMO_SENTINEL_2, datetime: '2024-06-12T09:05:00Z', weather: 50 },
  { sensor: DEMO_LANDSAT, datetime: '2024-06-14T08:48:00Z', weather: 60 },
  ...Object.entries({
    '04-08': 110,
    '05-08': 120,
    '05-29': 170,
    '06-30': 130,
    '07-22': 160,
    '08-01': 270,
    '08-21': 280,
  }).map(([day, weather]) => ({ sensor: DEMO_LANDSAT, datetime: `2024-${day}T08:48:00Z`, weather })),
  // The earlier years, against which the last is judged.
  ...[2021, 2022, 2023].flatMap((year) =>
    ['05-29', '06-30', '07-22', '08-21'].map((day) => ({
      sensor: DEMO_LANDSAT,
      datetime: `${year}-${day}T08:48:00Z`,
      weather: 0,
    })),
  ),
];

const sceneId = ({ sensor, datetime }: Pass): string => `synthetic-${sensor.name}-${datetime.slice(0, 10)}`;
const dayOfYear = ({ datetime }: Pass): number => (Date.parse(datetime) - Date.parse(datetime.slice(0, 4))) / DAY_MS;

/** All passes together, since finding the ground under a pixel is the slow part. */
async function writeLayers(folder: Storage, passes: readonly Pass[], metres: number): Promise<void> {
  const grid = gridAt(metres);
  const pixels = grid.width * grid.height;
  const views = passes.map((pass) => {
    const layers = pass.sensor.layers.filter((layer) => layer.metres === metres);
    // All have one shape, which keeps the loop below quick. Signed numbers keep their bits.
    const rasters = layers.map((layer) => {
      const { source, scale, offset } = layer;
      return { layer, source, scale, offset, values: new Uint16Array(pixels) };
    });
    return { pass, date: { year: Number(pass.datetime.slice(0, 4)), day: dayOfYear(pass) }, rasters };
  });
  const seeing = views.filter(({ rasters }) => rasters.length > 0);
  for (let pixel = 0; pixel < pixels; pixel++) {
    const [x, y] = [((pixel % grid.width) + 0.5) * metres, (Math.floor(pixel / grid.width) + 0.5) * metres];
    const ground = groundAt(x, y);
    for (const { pass, date, rasters } of seeing) {
      const seen = observe(onDay(ground, x, y, date), x, y, pass.weather);
      for (const { source, scale, offset, values } of rasters) {
        const value = typeof source === 'number' ? (seen.reflectance[source] ?? 0) : source(seen);
        values[pixel] = Math.round((value - offset) / scale);
      }
    }
  }
  for (const { pass, rasters } of seeing) {
    for (const { layer, values } of rasters)
      await folder.write(
        `${sceneId(pass)}/${layer.name}.tif`,
        encodeSourceRaster({ ...layer, grid, crs: CRS, values }),
      );
  }
}

async function itemFor(id: string, { sensor, datetime }: Pass): Promise<object> {
  const outline = gridOutline(gridAt(LANDSCAPE_METRES), await openProjection(CRS, id));
  const assets = sensor.layers.map(({ name, scale, offset, nodata }) => {
    return [
      name,
      { href: `./${name}.tif`, type: MEDIA_TYPES.tif, nodata, 'raster:scale': scale, 'raster:offset': offset },
    ];
  });
  return {
    type: 'Feature',
    stac_version: STAC_VERSION,
    id,
    geometry: toGeometry(outline),
    bbox: geographicBounds(outline),
    properties: { datetime, description: 'A synthetic scene, made by verdigrid demo.', ...sensor.properties },
    links: [],
    assets: Object.fromEntries(assets),
  };
}

/** Gives the paths of the items of the season's first `count` scenes. One that is already there is left as it is. */
export async function writeDemoScenes(
  path: string,
  count: number = SEASON.length,
  onStep?: (metres: number) => void,
): Promise<string[]> {
  const folder = new FolderStorage(path);
  const passes = SEASON.slice(0, count);
  const sceneKey = (pass: Pass): string => `${sceneId(pass)}/item.json`;
  const found = await Promise.all(passes.map((pass) => folder.stat(sceneKey(pass))));
  const lacking = passes.filter((_, index) => !found[index]);
  for (const metres of unique(lacking.flatMap(({ sensor }) => sensor.layers.map((layer) => layer.metres)))) {
    onStep?.(metres);
    await writeLayers(folder, lacking, metres);
  }
  for (const pass of lacking) await writeDocument(folder, sceneKey(pass), await itemFor(sceneId(pass), pass));
  return passes.map((pass) => folder.locate(sceneKey(pass)));
}
