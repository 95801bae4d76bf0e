// Reads a STAC item of any version from 0.7 to 1.1. It asks only for what it uses: real items break the schema.

import { pathToFileURL } from 'node:url';
import { range } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { splitAtAntimeridian } from '@verdigrid/core/geo/antimeridian';
import { enforceVertexLimit, polygonsSchema } from '@verdigrid/core/geo/geojson';
import type { Polygon } from '@verdigrid/core/geo/polygons';
import type { StatedGrid } from '@verdigrid/core/geo/stated-grid';
import { toUtc } from '@verdigrid/core/input/timestamp';
import { validate } from '@verdigrid/core/input/validate';
import type { SourceAsset, SourceItem, StatedBand } from '@verdigrid/core/sensors/source-item';
import { hrefFileName, isLocal, resolveHref } from '@verdigrid/core/storage/href';
import { withoutSecrets } from '@verdigrid/core/storage/http';
import * as z from 'zod';
import type { Delivery } from './delivery.ts';

const text = z.string().nullish().catch(undefined);
const scale = z
  .number()
  .refine((value) => value !== 0, 'a scale cannot be 0')
  .nullish();
const micrometres = z.number().min(0.3).max(3).nullish().catch(undefined);
const nodata = z.union([z.number(), z.enum(['nan', 'inf', '-inf', 'NaN'])], 'expected a number or "nan"').nullish();

/** STAC 1.1 spells a band's fields thus, on the band or on its whole asset. */
const bandFields = z.object({
  name: text,
  'eo:common_name': text,
  'eo:center_wavelength': micrometres,
  'raster:scale': scale,
  'raster:offset': z.number().nullish(),
  nodata,
  unit: text,
});

const numbers = (...lengths: number[]): z.ZodType<number[] | undefined> =>
  z
    .array(z.number())
    .refine(({ length }) => lengths.includes(length))
    .optional()
    .catch(undefined);

/** On an asset, or on the item for all its assets. Most files place themselves, so a faulty field is passed over. */
const projectionFields = z.object({
  'proj:code': text,
  'proj:epsg': z.number().nullish().catch(undefined),
  'proj:transform': numbers(6, 9),
  'proj:shape': numbers(2),
  'proj:bbox': numbers(4, 6),
});

const assetSchema = bandFields.extend({
  ...projectionFields.shape,
  href: z.string().min(1),
  type: text,
  bands: z.array(bandFields).nullish(),
  'raster:bands': z.array(z.object({ scale, offset: z.number().nullish(), nodata, unit: text })).nullish(),
  // Before 1.0 these were indexes into a list in the item's properties.
  'eo:bands': z
    .array(z.union([z.number(), z.object({ name: text, common_name: text, center_wavelength: micrometres })]))
    .nullish()
    .catch(undefined),
  alternate: z
    .object({ s3: z.object({ href: z.string() }) })
    .optional()
    .catch(undefined),
});

const timestamp = z.string().refine(toUtc, 'expected a date and time such as 2024-05-17T09:30:00Z').nullish();

const itemSchema = z.object({
  type: z.literal('Feature', 'expected "Feature". Give a STAC item.'),
  id: z.string().min(1).max(1024),
  collection: text,
  geometry: z.unknown().optional(),
  properties: z.looseObject({ datetime: timestamp, start_datetime: timestamp }),
  assets: z.record(z.string(), z.unknown()),
  links: z.array(z.object({ rel: text, href: text })).catch([]),
});

type Asset = z.output<typeof assetSchema>;
type Projection = z.output<typeof projectionFields>;

const RASTER_FILE = /\.(tiff?|jp2|j2[kc]|jp[cfx])$/i;
const RASTER_TYPE = /tiff|jp2|j2[kc]|jpx|jpeg-?2000/i;

/** A picture's "red" is not reflectance. */
const PICTURE = /visual|overview|preview|thumbnail|^tci/i;

function isRaster(key: string, asset: unknown): boolean {
  const { href, type, roles } = (asset ?? {}) as { href?: unknown; type?: unknown; roles?: unknown };
  if (PICTURE.test(key) || (PICTURE.test(String(roles)) && !/data|reflectance/.test(String(roles)))) return false;
  if (RASTER_FILE.test(hrefFileName(String(href)))) return true;
  return type ? RASTER_TYPE.test(String(type)) : !/\.\w{2,5}$/.test(hrefFileName(String(href)));
}

function statedBand(asset: Asset, index: number, itemBands: unknown): StatedBand {
  const band = asset.bands?.[index];
  const raster = asset['raster:bands']?.[index];
  const listed = asset['eo:bands']?.[index];
  const eo: typeof listed = typeof listed === 'number' && Array.isArray(itemBands) ? itemBands[listed] : listed;
  const { name, common_name, center_wavelength } = (typeof eo === 'object' && eo) || {};
  const fill = band?.nodata ?? raster?.nodata ?? asset.nodata;
  const centre = band?.['eo:center_wavelength'] ?? asset['eo:center_wavelength'] ?? center_wavelength;
  return {
    wavelength: typeof centre === 'number' ? Number((centre * 1000).toFixed(2)) : undefined,
    name: band?.name ?? (typeof name === 'string' ? name : undefined),
    commonName:
      band?.['eo:common_name'] ??
      asset['eo:common_name'] ??
      (typeof common_name === 'string' ? common_name : undefined),
    scale: band?.['raster:scale'] ?? raster?.scale ?? asset['raster:scale'] ?? undefined,
    offset: band?.['raster:offset'] ?? raster?.offset ?? asset['raster:offset'] ?? undefined,
    fill: typeof fill === 'number' ? fill : undefined,
    unit: band?.unit ?? raster?.unit ?? asset.unit ?? undefined,
  };
}

function statedGrid(asset: Projection, item: Projection): StatedGrid {
  const code = (fields: Projection): number | undefined =>
    Number(/^EPSG:(\d+)$/i.exec(fields['proj:code'] ?? '')?.[1] ?? fields['proj:epsg']) || undefined;
  // A transform, a shape and a box belong together, so they are never taken from both.
  const placed = asset['proj:transform'] || asset['proj:bbox'] ? asset : item;
  const { 'proj:transform': transform, 'proj:shape': shape, 'proj:bbox': bbox } = placed;
  return { epsg: code(asset) ?? code(item), transform, shape, bbox };
}

function toAsset(
  key: string,
  asset: Asset,
  base: string | undefined,
  properties: Record<string, unknown>,
): SourceAsset {
  // People convert the files and leave the type as it was, so the name is believed first.
  const kind = RASTER_FILE.exec(hrefFileName(asset.href))?.[0] ?? (asset.type || 'tiff');
  const isJpeg2000 = !/tif/i.test(kind);
  const count = Math.max(
    1,
    ...[asset.bands, asset['raster:bands'], asset['eo:bands']].map((list) => list?.length ?? 0),
  );
  return {
    key,
    href: resolveHref(asset.href, base),
    s3Href: asset.alternate?.s3.href.startsWith('s3://') ? asset.alternate.s3.href : undefined,
    isJpeg2000,
    ...(isJpeg2000 && { statedGrid: statedGrid(asset, projectionFields.parse(properties)) }),
    bands: range(0, count).map((index) => statedBand(asset, index, properties['eo:bands'])),
  };
}

/** The rasters say where the scene is, so a geometry that is no footprint is passed over. */
function parseFootprint(geometry: unknown, name: string): Polygon[] {
  enforceVertexLimit(geometry, `${name}: geometry`);
  const polygons = polygonsSchema.safeParse(geometry).data ?? [];
  const isInDegrees = polygons.flat(2).every(([x, y]) => Math.abs(x) <= 360 && Math.abs(y) <= 90);
  return isInDegrees ? splitAtAntimeridian(polygons) : [];
}

/** `name` is for messages. */
export function parseItem({ item: json, href: location }: Delivery, name: string): SourceItem {
  const { id, collection, geometry, properties, assets, links } = validate(itemSchema, json, name);
  const datetime = toUtc(properties.datetime ?? properties.start_datetime);
  if (!datetime) throw new InvalidInputError(`${name}: properties.datetime: missing. Add the time of the acquisition.`);

  const self = links.find(({ rel, href }) => rel === 'self' && /^(https?|s3):\/\//.test(href ?? ''))?.href ?? undefined;
  const origin = location && (isLocal(location) ? pathToFileURL(location).href : location);
  // In STAC 1.1, an asset inherits what the item's properties say of all its bands.
  const inherited = validate(
    bandFields.pick({ 'raster:scale': true, 'raster:offset': true }),
    properties,
    `${name}: properties`,
  );
  const rasters = Object.entries(assets).filter(([key, asset]) => isRaster(key, asset));
  return {
    name,
    id,
    collection: collection ?? undefined,
    href: (self ?? origin) && withoutSecrets(self ?? origin ?? ''),
    datetime,
    footprint: parseFootprint(geometry, name),
    properties,
    assets: rasters.map(([key, asset]) => {
      return toAsset(
        key,
        { ...inherited, ...validate(assetSchema, asset, `${name}: assets.${key}`) },
        location ?? self,
        properties,
      );
    }),
  };
}
