import { unique } from '#core/arrays.ts';
import { geographicBounds } from '#core/geo/antimeridian.ts';
import { openProjection } from '#core/geo/crs.ts';
import { outlineOf } from '#core/geo/footprint.ts';
import { toGeometry } from '#core/geo/geojson.ts';
import type { Grid } from '#core/geo/grid.ts';
import { writeDocument } from '#core/storage/documents.ts';
import { FolderStorage } from '#core/storage/folder.ts';
import { MEDIA_TYPES } from '#core/storage/media-types.ts';
import type { Storage } from '#core/storage/storage.ts';
import { geoKeysOfEpsg } from '#core/tiff/geokeys.ts';
import { encodeSourceRaster } from '#core/tiff/write-raster.ts';
import { STAC_VERSION } from '#stac/catalog/documents.ts';
import { LANDSCAPE_METRES } from './landscape.ts';
import { observe } from './observe.ts';
import { DEMO_LANDSAT, DEMO_SENTINEL_2, type DemoSensor } from './sensors.ts';

interface Pass {
  sensor: DemoSensor;
  datetime: string;
  /** Seeds the clouds. */
  weather: number;
}

const PASSES: readonly Pass[] = [
  { sensor: DEMO_SENTINEL_2, datetime: '2024-06-12T09:05:00Z', weather: 50 },
  { sensor: DEMO_LANDSAT, datetime: '2024-06-14T08:48:00Z', weather: 60 },
];

/** South of Kyiv, in UTM zone 36. */
const CRS = geoKeysOfEpsg(32636);

function gridAt(metres: number): Grid {
  const side = LANDSCAPE_METRES / metres;
  return { width: side, height: side, originX: 315_000, originY: 5_535_000, pixelWidth: metres, pixelHeight: -metres };
}

async function writeLayers(folder: Storage, id: string, { sensor, weather }: Pass, metres: number): Promise<void> {
  const grid = gridAt(metres);
  const layers = sensor.layers.filter((layer) => layer.metres === metres);
  const rasters = layers.map((layer) => ({
    ...layer,
    grid,
    crs: CRS,
    values: new Int32Array(grid.width * grid.height),
  }));
  for (let pixel = 0; pixel < grid.width * grid.height; pixel++) {
    const seen = observe(
      ((pixel % grid.width) + 0.5) * metres,
      (Math.floor(pixel / grid.width) + 0.5) * metres,
      weather,
    );
    for (const { values, value, offset, scale } of rasters) values[pixel] = Math.round((value(seen) - offset) / scale);
  }
  for (const raster of rasters) await folder.write(`${id}/${raster.name}.tif`, encodeSourceRaster(raster));
}

async function itemFor(id: string, { sensor, datetime }: Pass): Promise<object> {
  const outline = outlineOf(gridAt(LANDSCAPE_METRES), await openProjection(CRS, id));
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

/** Gives the paths of the scenes' items. A scene that is already there is left as it is. */
export async function writeDemoScenes(path: string): Promise<string[]> {
  const folder = new FolderStorage(path);
  const items: string[] = [];
  for (const pass of PASSES) {
    const id = `synthetic-${pass.sensor.name}-${pass.datetime.slice(0, 10)}`;
    const key = `${id}/item.json`;
    if (!(await folder.stat(key))) {
      for (const metres of unique(pass.sensor.layers.map((layer) => layer.metres)))
        await writeLayers(folder, id, pass, metres);
      await writeDocument(folder, key, await itemFor(id, pass));
    }
    items.push(folder.locate(key));
  }
  return items;
}
