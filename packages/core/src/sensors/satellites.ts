// Which satellite took a scene, however its provider spells that.

export interface Satellite {
  /** Such as sentinel-2. For a satellite that we do not know, the scene's collection. */
  mission: string;
  /** Such as sentinel-2b, where the scene tells. */
  name: string | undefined;
}

export interface Labelled {
  id: string;
  collection: string | undefined;
  properties: Readonly<Record<string, unknown>>;
}

interface Mission {
  mission: string;
  /** Matches a platform, constellation, collection or id of the mission. */
  label: RegExp;
  /** Its first group that matches tells the satellite. */
  unit: RegExp;
  name(unit: string): string;
}

/** The patterns are for lower case with hyphens. */
const MISSIONS: readonly Mission[] = [
  {
    mission: 'sentinel-2',
    label: /sentinel-?s?2|^(ga-)?s2[a-d]?m?\b|\bhls.?s30|^copernicus.s2|^\d{8}t\d{6}-\d{8}t\d{6}-t\d\d/,
    unit: /(?:sentinel-?2-?|\bs2)([a-d])m?\b/g,
    name: (letter) => `sentinel-2${letter}`,
  },
  {
    mission: 'landsat',
    label: /landsat|^(ga-)?ls?[4-9][cet]?\b|^l[cote](0[4-9]\b|[4-9]\d{13})|\bhls.?l30/,
    unit: /landsat-?0?(\d+)|^(?:ga-)?ls?([4-9])[cet]?\b|(?:^|\/)l[cote]0?([4-9])/g,
    name: (number) => `landsat-${number}`,
  },
  {
    mission: 'modis',
    label: /^modis|^(terra|aqua)\b|^m[oyc]d\d\d/,
    unit: /\b(terra|aqua)\b|^(mod|myd)\d\d/g,
    name: (unit) => (unit === 'terra' || unit === 'mod' ? 'terra' : 'aqua'),
  },
  {
    mission: 'planetscope',
    label: /planet-?scope|^ps(scene|orthotile)|^\d{8}-\d{6}(-\d\d?)?-[\da-f]{4}($|-3b)/,
    unit: /^(?:\d{8}-\d{6}(?:-\d\d?)?-)?([\da-f]{4})(?:$|-3b)/g,
    name: (number) => number,
  },
];

const plain = (label: unknown): string => (typeof label === 'string' ? label.toLowerCase().replace(/[ _]/g, '-') : '');

/** Nothing for a satellite that we do not know. */
export function knownSatellite({ id, collection, properties }: Labelled): Satellite | undefined {
  const { platform = properties['eo:platform'], constellation } = properties;
  const labels = [platform, id, properties['s2:product_uri'], constellation, collection, properties['odc:product']].map(
    plain,
  );
  const found = labels.map((text) => MISSIONS.find(({ label }) => label.test(text))).find(Boolean);
  if (!found) return undefined;
  // A label that lists several satellites tells none.
  const [unit] = labels.map((text) => [...text.matchAll(found.unit)]).find(({ length }) => length === 1) ?? [];
  const told = unit?.slice(1).find(Boolean);
  return { mission: found.mission, name: told && found.name(told) };
}

export function identifySatellite(scene: Labelled): Satellite {
  const { collection = '', properties } = scene;
  // What is made from scenes may be named after one.
  if (properties['verdigrid:kind']) return { mission: collection, name: undefined };
  const name = plain(properties.platform).replaceAll('-', '');
  return knownSatellite(scene) ?? { mission: collection, name: name || undefined };
}

/** As far as they can be told apart. */
export function isSameSatellite(a: Satellite, b: Satellite): boolean {
  return a.name && b.name ? a.name === b.name : a.mission === b.mission;
}
