import * as z from 'zod';
import { InvalidInputError } from '../errors.ts';
import { decodeText, parseJson } from '../input/text.ts';
import { validate } from '../input/validate.ts';
import type { OutlineLayer, SourceFeature, StatedSystem } from './layer.ts';

const featureSchema = z.looseObject({
  type: z.string('expected GeoJSON: a geometry, a Feature or a FeatureCollection'),
  properties: z.record(z.string(), z.unknown()).nullish(),
  crs: z
    .object({ properties: z.object({ name: z.string(), code: z.union([z.number(), z.string()]) }).partial() })
    .nullish(),
});
const fileSchema = featureSchema.partial({ type: true }).extend({ features: z.array(featureSchema).optional() });

type Feature = z.output<typeof featureSchema>;

/** Text is matched only to be passed over. */
const TEXT_OR_NOT_A_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|-?Infinity/g;

/** Python writes a table's empty cell as a bare NaN, which JSON lacks. */
export function decodeGeoJson(bytes: Uint8Array, name: string): unknown {
  const text = decodeText(bytes, name);
  const toNull = (found: string): string => (found.startsWith('"') ? found : 'null');
  return parseJson(/NaN|Infinity/.test(text) ? text.replace(TEXT_OR_NOT_A_NUMBER, toNull) : text, name);
}

/** The `crs` member of GeoJSON's 2008 edition, which QGIS and GDAL still write. */
function statedSystem(crs: Feature['crs'], name: string): StatedSystem | undefined {
  const stated = crs?.properties.name ?? String(crs?.properties.code ?? '');
  if (!stated) return undefined;
  if (/(CRS:?84h?|4326)$/i.test(stated)) return { epsg: 4326 };
  if (stated.includes('[')) return { wkt: stated };
  // A compound system names its horizontal part first.
  const code = /(?:^|EPSG(?:[:/][\d.]*)?[:/])(\d{4,6})\b/i.exec(stated)?.[1];
  if (code) return { epsg: Number(code) };
  throw new InvalidInputError(`${name}: crs: "${stated}" is not known. Name it by its code, as in "EPSG:32636".`);
}

function toFeature(feature: Feature): SourceFeature {
  const { type, id, properties, geometry } = feature;
  return { id, properties: properties ?? {}, geometry: type === 'Feature' ? geometry : feature };
}

export function readGeoJson(content: unknown, name: string): OutlineLayer {
  const { crs, features = [validate(featureSchema, content, name)] } = validate(fileSchema, content, name);
  // That edition also lets a feature or a geometry have the member.
  const inner = features.map((feature) => feature.crs ?? featureSchema.safeParse(feature.geometry).data?.crs ?? crs);
  const systems = new Map(inner.map((own) => statedSystem(own, name)).map((own) => [JSON.stringify(own), own]));
  const [system, other] = [...systems.values()].filter(Boolean);
  if (other) throw new InvalidInputError(`${name}: crs: its features are in several systems. Save them in one.`);
  return { name, format: 'GeoJSON', system, features: features.map(toFeature) };
}
