// The list of all operations, which is also all that `import ... from 'verdigrid'` gives. Each name here is a promise.
// A function takes one object: its command's flags in camel case, its arguments by name, and any `Listeners`.

import type { WaterReports } from '@verdigrid/methods/water/water-row';
import type { ZoneReports } from '@verdigrid/operations/results';
import { byFormat, offer, section } from './registry.ts';

export { UsageError, VerdigridError } from '@verdigrid/core/errors';
export type { Alert } from '@verdigrid/methods/alerts/alert';
export type { WaterRow } from '@verdigrid/methods/water/water-row';
export type { ZoneRow } from '@verdigrid/methods/zones/zone-row';
export type { Config } from '@verdigrid/operations/config/config';
export type { Listeners } from '@verdigrid/operations/listeners';
export type { ProductInfo, Progress, SceneResult } from '@verdigrid/operations/results';

section('See how fields and districts are doing');

/** Finds or takes the scenes of some fields, measures the fields and raises alerts. It gives the results, and then the new alerts. */
export const watch = offer('watch', () => import('@verdigrid/operations/definitions/watch'));

/** Writes a bulletin of a set of zones, as one HTML file. */
export const report = offer('report', () => import('@verdigrid/server/definitions/report'));

/** Serves a catalog's dashboard, STAC API and map tiles on 127.0.0.1, until the result is closed. */
export const serve = offer('serve', () => import('@verdigrid/server/definitions/serve'));

/** Generates synthetic scenes of farmland with a drought and a failing field, runs and monitors them, and gives the scenes' results. */
export const demo = offer('demo', () => import('./demo/operation.ts'));

section('Make maps from scenes');

/**
 * Makes the products of each scene, and publishes them in a STAC catalog. An input may be the STAC item itself.
 * A scene that fails is reported in its result. A wrong call throws `UsageError`.
 */
export const run = offer('run', () => import('@verdigrid/operations/definitions/run'));

/** What `run` takes. */
export type RunOptions = Parameters<typeof run>[0];

/** Finds past scenes in a STAC API. It runs them and gives their results, or with `queue` or `dryRun` counts them. */
export const backfill = offer('backfill', () => import('@verdigrid/service/definitions/backfill'));

/** The built-in products, with a config's parameters and formulas if one is given. */
export const listProducts = offer('products', () => import('@verdigrid/operations/definitions/products'));

/** Combines a product's clear observations, and gives a result for each grid tile and period. */
export const composite = offer('composite', () => import('@verdigrid/operations/definitions/composite'));

/** Makes a drought index, phenology, a trend or a season total, and gives a result for each grid tile and period. */
export const series = offer('series', () => import('@verdigrid/operations/definitions/series'));

section('Get figures and files out');

/** Measures products in fields, stands or districts. It gives a row for each zone and pass, or another `format`. */
export const zones = byFormat<ZoneReports>()(offer('zones', () => import('@verdigrid/operations/definitions/zones')));

/** Gives each zone's daily rain, reference evapotranspiration, crop demand and topsoil wetness. */
export const water = byFormat<WaterReports>()(offer('water', () => import('@verdigrid/operations/definitions/water')));

/** Brings a config's composites, series, zones and alerts up to date. It gives the results, and then the new alerts. */
export const monitor = offer('monitor', () => import('@verdigrid/operations/definitions/monitor'));

/** Writes one GeoTIFF of an area, with each pixel's latest clear value in a period. */
export const cutout = offer('cutout', () => import('@verdigrid/operations/definitions/cutout'));

/** Writes a catalog's items as one stac-geoparquet file. */
export const exportCatalog = offer('export', () => import('@verdigrid/operations/definitions/export'));

section('Fit products to your own measurements');

/** Fits a model to a table of field measurements, and gives its equation and its cross-validated errors. */
export const calibrate = offer('calibrate', () => import('@verdigrid/operations/definitions/calibrate'));

/** Compares predictions, or a catalog's product, with a table of ground values. */
export const validate = offer('validate', () => import('@verdigrid/operations/definitions/validate'));

section('Map land cover, fields, trees and finer temperature');

/** Maps land cover from training polygons, by clustering, or with a saved model. */
export const classify = offer('classify', () => import('@verdigrid/operations/definitions/classify'));

/** Drafts field outlines from a season of ndvi, as a GeoJSON file that `zones` takes. */
export const outlines = offer('outlines', () => import('@verdigrid/operations/definitions/outlines'));

/** Makes canopy height, cover and leaf area from point clouds, and gives a result for each file. */
export const lidar = offer('lidar', () => import('@verdigrid/operations/definitions/lidar'));

/** Puts Landsat's temperature on the pixels of Sentinel-2 scenes of the same days, and gives a result for each pair. */
export const sharpen = offer('sharpen', () => import('@verdigrid/operations/definitions/sharpen'));

/** Makes finer pixels of a stable product from passes that saw it slightly shifted. */
export const enhance = offer('enhance', () => import('@verdigrid/operations/definitions/enhance'));

section('Look after a catalog or a service');

/** Sends a tiny scene through a deployed service and removes it again. It gives what each step found. */
export const check = offer('check', () => import('@verdigrid/service/definitions/check'));

/** Counts what is done, queued and failed in a catalog, with the cause of each failure. */
export const status = offer('status', () => import('@verdigrid/service/definitions/status'));

/** Queues failed scenes for the catalog's service again. Without a service, it runs them and gives their results. */
export const retry = offer('retry', () => import('@verdigrid/service/definitions/retry'));

/** Stops a service from taking new work, which then waits in its queues. */
export const pause = offer('pause', () => import('@verdigrid/service/definitions/pause'));

/** Lets a paused service take work again. */
export const resume = offer('resume', () => import('@verdigrid/service/definitions/resume'));

/** Rebuilds a catalog's search index from its items, and gives their number. */
export const reindex = offer('reindex', () => import('@verdigrid/operations/definitions/reindex'));
