// Small synthetic scenes, stored as the providers store theirs.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { geoKeysOfEpsg } from '@verdigrid/core/tiff/geokeys';
import { encodeFloatRaster, encodeSourceRaster } from '@verdigrid/core/tiff/write-raster';
import { random } from '../../packages/cli/src/demo/noise.ts';
import { newFolder } from './folders.ts';

const TYPES = { scl: 'uint8', trad: 'int16', urad: 'int16', drad: 'int16', atran: 'int16' };

export const ORIGIN = { originX: 300_000, originY: 5_600_000 };

/** `value` is a number, or a function of column and row. */
export function writeBand(
  path,
  {
    value,
    width,
    height,
    metres = 10,
    type = 'uint16',
    epsg = 32636,
    crs = geoKeysOfEpsg(epsg),
    nodata = 0,
    ...origin
  },
) {
  const values = new (type === 'float32' ? Float32Array : Int32Array)(width * height);
  for (let i = 0; i < values.length; i++)
    values[i] = typeof value === 'function' ? value(i % width, Math.floor(i / width)) : value;
  const grid = { width, height, ...ORIGIN, pixelWidth: metres, pixelHeight: -metres, ...origin };
  const raster = { grid, crs, type, scale: 1, offset: 0, name: 'band', nodata, values };
  writeFileSync(
    path,
    Buffer.concat(type === 'float32' ? encodeFloatRaster(grid, crs, values) : encodeSourceRaster(raster)),
  );
}

/**
 * Writes an item and its bands, and gives the item's path. A band is a value for `writeBand`, or its options
 * with `asset` for more fields in the item. `width` and `height` are in pixels of `metres`.
 */
export function writeScene({
  folder = newFolder(),
  bands,
  width = 8,
  height = width,
  metres = 10,
  grid,
  properties,
  ...fields
}) {
  const assets = Object.entries(bands).map(([key, band]) => {
    const { asset, file = `${key}.tif`, ...options } = typeof band === 'object' ? band : { value: band };
    const ratio = metres / (options.metres ?? metres);
    const size = { width: Math.ceil(width * ratio), height: Math.ceil(height * ratio), metres };
    writeBand(join(folder, file), { ...size, type: TYPES[key], ...grid, ...options });
    return [key, { href: file, ...asset }];
  });
  const item = {
    type: 'Feature',
    stac_version: '1.0.0',
    id: 'synthetic',
    geometry: null,
    links: [],
    properties: { datetime: '2024-06-12T09:00:00Z', ...properties },
    assets: Object.fromEntries(assets),
    ...fields,
  };
  writeFileSync(join(folder, 'item.json'), JSON.stringify(item));
  return join(folder, 'item.json');
}

/** Red 0.0718 and nir 0.2338 by default, whose ndvi is 0.530. */
export function sentinelScene({ bands, properties, ...options } = {}) {
  return writeScene({
    bands: { red: 1718, nir: 3338, scl: { value: 4, metres: 20 }, ...bands },
    properties: { platform: 'sentinel-2a', 's2:processing_baseline': '05.00', ...properties },
    ...options,
  });
}

export const QA_CLEAR = 0b0101_0101_0100_0000;

export function landsatScene({ bands, properties, ...options } = {}) {
  return writeScene({
    metres: 30,
    bands: { red: 9000, nir08: 20000, qa_pixel: QA_CLEAR, ...bands },
    properties: { platform: 'landsat-8', ...properties },
    ...options,
  });
}

/** Values that vary from pixel to pixel, the same on every run. */
export function texture(low, high, seed = 0) {
  return (x, y) => low + Math.floor(random(x, y, seed) * (high - low));
}

const MEASURES = {
  given_ndvi: { scale: 0.0001, offset: -1, from: ({ ndvi }) => ndvi },
  lwir11: { scale: 0.01, offset: 0, from: ({ lst }) => lst?.map((celsius) => celsius + 273.15) },
  lwir11_night: { scale: 0.01, offset: 0, from: ({ lst_night }) => lst_night?.map((celsius) => celsius + 273.15) },
  green: { scale: 0.0001, offset: 0, from: ({ nwi }) => nwi?.map((value) => (1 + value) / 4) },
  swir16: { scale: 0.0001, offset: 0, from: ({ nwi }) => nwi?.map((value) => (1 - value) / 4) },
};

/** The config that reads a `measuredScene`. */
export const MEASURED = {
  sensors: {
    measured: {
      bands: Object.fromEntries(
        Object.entries(MEASURES).map(([asset, { scale, offset }]) => [asset, { asset, scale, offset }]),
      ),
    },
  },
};

/** By default one row of 10 m pixels, whose ndvi, lst, lst_night and nwi are as given. */
export function measuredScene(day, products, { width = products.ndvi.length, ...fields } = {}) {
  const bands = Object.entries(MEASURES).flatMap(([name, { scale, offset, from }]) => {
    const stored = from(products)?.map((value) => Math.round((value - offset) / scale) || 0);
    return stored ? [[name, (x, y) => stored[y * width + x]]] : [];
  });
  return writeScene({
    id: day,
    collection: 'measured',
    width,
    height: 1,
    bands: Object.fromEntries(bands),
    properties: { datetime: `${day}T09:00:00Z` },
    ...fields,
  });
}
