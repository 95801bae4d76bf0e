import { range } from '../arrays.ts';
import { decodeText } from '../input/text.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import type { OutlineLayer, SourceFeature } from './layer.ts';
import { loadLibrary } from './libraries.ts';

/** A DOM takes many times its text's memory, so only this many placemarks are in one. */
const PLACEMARKS_AT_ONCE = 200;
/** Comments and CDATA are matched only to be passed over. */
const MARKUP = /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<(\/?)(?:[\w.-]+:)?([\w.-]+)([^<>]*)>/g;
const POSITION = /^[-+]?[\d.]+(e[-+]?\d+)?(,[-+]?[\d.]+(e[-+]?\d+)?){1,2},?$/i;
const STYLE_PROPERTY = /^(styleUrl|styleHash|visibility|open|(stroke|fill|icon|label)(-\w+)*)$/;
/** Google Earth uses this prefix without declaring it. */
const NAMESPACES = { xsi: 'http://www.w3.org/2001/XMLSchema-instance' };

function decodeXml(bytes: Uint8Array, name: string): string {
  const declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(Buffer.from(bytes.subarray(0, 200)).toString())?.[1];
  return declared && !/^utf/i.test(declared) ? new TextDecoder(declared).decode(bytes) : decodeText(bytes, name);
}

/** togeojson knows tags only by their bare names. */
function withoutPrefixes(xml: string): string {
  return xml.replace(MARKUP, (all, slash, tag, rest) => (tag ? `<${slash}${tag}${rest}>` : all));
}

/** The text of each placemark, in whatever folder, and of each schema, which gives the types of their data. */
function findElements(xml: string): Record<'Placemark' | 'Schema', string[]> {
  const found = { Placemark: [] as string[], Schema: [] as string[] };
  const open: { tag: string; start: number }[] = [];
  for (const { 0: all, 1: isEnd, 2: tag, index } of xml.matchAll(MARKUP)) {
    if (!tag || all.endsWith('/>')) continue;
    if (!isEnd) {
      if (open.push({ tag, start: index }) > LIMITS.jsonDepth) throw new Error('its elements are nested too deep');
      continue;
    }
    const element = open.pop();
    if (element?.tag !== tag) throw new Error(`</${tag}> does not close <${element?.tag ?? ''}>`);
    if (tag === 'Placemark' || tag === 'Schema') found[tag].push(xml.slice(element.start, index + all.length));
  }
  if (open.length > 0) throw new Error('it is cut short');
  return found;
}

/** togeojson drops a position that it cannot read, and one with a space after its comma. */
function tidyPositions(text: string): string {
  const tidy = text.trim().replace(/\s+/g, ' ').replace(/ ?, ?/g, ',');
  const wrong = tidy.split(' ').find((position) => position && !POSITION.test(position));
  if (wrong) throw new Error(`"${wrong.slice(0, 40)}" is not longitude,latitude`);
  return tidy;
}

function readPlacemarks(xml: string): SourceFeature[] {
  const { DOMParser, onErrorStopParsing } = loadLibrary('@xmldom/xmldom');
  const parser = new DOMParser({ onError: onErrorStopParsing, locator: false, xmlns: NAMESPACES });
  const document = parser.parseFromString(`<kml>${withoutPrefixes(xml)}</kml>`, 'text/xml');
  for (const element of [...document.getElementsByTagName('coordinates')])
    element.textContent = tidyPositions(element.textContent ?? '');
  const { features } = loadLibrary('@tmcw/togeojson').kml(document);
  // A user's own column may be named like a style, as "label" is.
  const columns = ['Data', 'SimpleData'].flatMap((tag) => [...document.getElementsByTagName(tag)]);
  const own = new Set(columns.map((column) => column.getAttribute('name')));
  return features.map(({ properties, geometry }) => {
    const data = Object.entries(properties ?? {}).filter(([key]) => own.has(key) || !STYLE_PROPERTY.test(key));
    // A description in CDATA comes wrapped in an object.
    return { properties: Object.fromEntries(data.map(([key, value]) => [key, value?.value ?? value])), geometry };
  });
}

export function readKml(bytes: Uint8Array, name: string): OutlineLayer {
  const { Placemark: placemarks, Schema: schemas } = findElements(decodeXml(bytes, name));
  enforceLimit(`${name}: features`, placemarks.length, LIMITS.zones, 'Split the file.');
  const features = range(0, Math.ceil(placemarks.length / PLACEMARKS_AT_ONCE)).flatMap((batch) => {
    const some = placemarks.slice(batch * PLACEMARKS_AT_ONCE, (batch + 1) * PLACEMARKS_AT_ONCE);
    return readPlacemarks([...schemas, ...some].join(''));
  });
  return { name, format: 'KML', features };
}
