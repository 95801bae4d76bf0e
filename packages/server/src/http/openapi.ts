// The API's description, made from the schemas that parse its requests.
import { MEDIA_TYPES } from '@verdigrid/core/storage/media-types';
import { VERSION } from '@verdigrid/core/version';
import * as z from 'zod';
import { alertsSchema } from '../alerts/routes.ts';
import { bulletinSchema } from '../bulletin/requests.ts';
import { cutoutSchema, statisticsSchema } from '../extracts/requests.ts';
import { mosaicSchema, pointSchema, styleSchema } from '../maps/requests.ts';
import { SCHEMA_TYPE } from '../stac-api/documents.ts';
import { searchSchema } from '../stac-api/search-request.ts';
import { courseSchema, patchesSchema, pictureSchema, standingsSchema } from '../standings/requests.ts';
import { waterSchema, zonesSchema } from '../zones/requests.ts';

const { json, geojson, png } = MEDIA_TYPES;
const ITEM_LAYER = '/tiles/{collectionId}/{itemId}/{product}';
const OUTLINE = { type: 'object', description: 'GeoJSON: a polygon, a feature or a collection of them' };

interface Route {
  path: string;
  summary: string;
  type: string;
  query?: z.ZodObject | undefined;
}

export interface ApiOperation {
  summary: string;
  parameters: { name: string; in: string; required: boolean; description?: string | undefined }[];
}

export interface ApiDescription {
  openapi: string;
  info: object;
  servers: object[];
  paths: Record<string, Record<string, ApiOperation>>;
}

const ROUTES: [path: string, summary: string, type: string, query?: z.ZodObject][] = [
  ['/stac', 'The landing page', json],
  ['/stac/conformance', 'The conformance classes', json],
  ['/stac/queryables', 'What a filter can name', SCHEMA_TYPE],
  ['/stac/collections', 'All collections', json],
  ['/stac/collections/{collectionId}', 'One collection', json],
  ['/stac/collections/{collectionId}/queryables', 'What a filter of its items can name', SCHEMA_TYPE],
  ['/stac/collections/{collectionId}/items', "Search a collection's items", geojson, searchSchema],
  ['/stac/collections/{collectionId}/items/{itemId}', 'One item', geojson],
  ['/stac/search', 'Search all items', geojson, searchSchema],
  [`${ITEM_LAYER}/{z}/{x}/{y}.png`, "A Web Mercator tile of one item's product", png, styleSchema],
  [`${ITEM_LAYER}/tilejson.json`, 'TileJSON for those tiles', json, styleSchema],
  ['/mosaic/{product}/{z}/{x}/{y}.png', 'A tile of the latest clear pixels', png, mosaicSchema],
  ['/mosaic/{product}/tilejson.json', 'TileJSON for those tiles', json, mosaicSchema],
  ['/point/{product}', "A product's history at a place", json, pointSchema],
  [
    '/cutout/{product}.tif',
    'A GeoTIFF of the latest clear pixels in a box, or in a posted polygon',
    'image/tiff',
    cutoutSchema,
  ],
  ['/statistics/{product}', "A posted polygon's statistics through time", json, statisticsSchema],
  ['/zones', 'The published sets of zones', json],
  ['/zones/{set}', 'Their outlines', geojson],
  ['/zones/{set}/{product}', "Each zone's latest statistics, or one zone's history", json, zonesSchema],
  ['/zones/{set}/water', "Each zone's latest day of water, or one zone's days", json, waterSchema],
  ['/standings/{set}', 'The zones, ranked by how far their ndvi is behind', json, standingsSchema],
  ['/standings/{set}/course', "One zone's ndvi, with its neighbours' and its earlier years'", json, courseSchema],
  ['/patches/{set}', "One zone's weak patches", geojson, patchesSchema],
  ['/pictures/{set}/{product}.png', 'A small picture of one zone', png, pictureSchema],
  ['/bulletin', 'A page to print: how the zones stand, and what has changed', 'text/html', bulletinSchema],
  ['/alerts', "The monitor's alerts, newest first, and how its rules stand", json, alertsSchema],
];

function toOpenApiSchema(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  return z.toJSONSchema(schema, { target: 'openapi-3.0', io: 'input', unrepresentable: 'any' });
}

function queryParameters(query: z.ZodObject): ApiOperation['parameters'] {
  const { properties = {}, required = [] } = toOpenApiSchema(query);
  return Object.entries(properties).map(([name, given]) => {
    const { description, ...schema } = given as z.core.JSONSchema.BaseSchema;
    // What is structured in a body is text in a query string.
    const isText = ['intersects', 'query', 'filter', 'sortby', 'fields', 'token'].includes(name);
    const form = { style: 'form', explode: false, schema: isText ? { type: 'string' } : schema };
    return { name, in: 'query', description, required: required.includes(name), ...form };
  });
}

function describeRoute({ path, summary, type, query }: Route): Record<string, ApiOperation> {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name = '']) => {
    return { name, in: 'path', required: true, schema: { type: name.length === 1 ? 'integer' : 'string' } };
  });
  const responses = {
    200: { description: summary, content: { [type]: {} } },
    default: { description: 'A fault, with its code and description', content: { [json]: {} } },
  };
  const get = { summary, parameters: [...inPath, ...(query ? queryParameters(query) : [])], responses };
  const posting = (schema: object): typeof get & { requestBody: object } => ({
    ...get,
    requestBody: { content: { [json]: { schema } } },
  });
  if (query === statisticsSchema) return { post: posting(OUTLINE) };
  if (query === cutoutSchema) return { get, post: posting(OUTLINE) };
  if (path !== '/stac/search') return { get };
  return {
    get,
    post: { ...posting(toOpenApiSchema(searchSchema.extend({ token: z.string().optional() }))), parameters: [] },
  };
}

/** `root` is that of the STAC API. */
export function openApi(origin: string, root = '/stac'): ApiDescription {
  const paths = ROUTES.map(([path, summary, type, query]) => [
    path.replace(/^\/stac\b/, root),
    describeRoute({ path, summary, type, query }),
  ]);
  return {
    openapi: '3.0.3',
    info: { title: 'verdigrid', version: VERSION },
    servers: [{ url: origin }],
    paths: Object.fromEntries(paths),
  };
}
