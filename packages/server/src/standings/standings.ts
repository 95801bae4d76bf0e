// How the zones of a set stand, worked out from their published rows.
import { sum } from '@verdigrid/core/arrays';
import { newCache } from '@verdigrid/core/cache';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { geographicCentre } from '@verdigrid/core/geo/antimeridian';
import type { Storage } from '@verdigrid/core/storage/storage';
import { type Course, compareCourses, standingOn, worstFirst } from '@verdigrid/methods/standings/courses';
import type { Basis } from '@verdigrid/methods/standings/standing';
import { areDistricts } from '@verdigrid/methods/zones/zones';
import { listRules, readGroups, stateKey } from '@verdigrid/operations/monitor/alert-store';
import { type ListedDay, ObservationReader } from '@verdigrid/operations/monitor/observations';
import { historyFolder, type Outlines } from '@verdigrid/operations/zones/store';
import type { StandingList } from '../responses.ts';
import { type ZoneHistory, zonePlaces } from '../zones/history.ts';

export const RANKED_PRODUCT = 'ndvi';
/** Of day files, for one answer: some 30 dates of 10,000 fields, or centuries of a country's districts. */
const MOST_BYTES = 128 * 2 ** 20;
/** Of points on courses, which is about 100 MB. */
const KEPT_POINTS = 700_000;
const ALL_TIME = { from: -Infinity, to: Infinity };

export interface Courses {
  basis: Basis;
  /** Of composites. Scenes have none. */
  collection: string | undefined;
  /** The one collection of scenes that the rule reads, in place of all. */
  sceneCollection: string | undefined;
  byZone: Map<string, Course>;
  /** The latest day on which any zone was seen clear. */
  lastDay: string | undefined;
}

/** All, if they fit. Otherwise the latest up to the date that do. */
function filesWithinBudget(days: readonly ListedDay[], date = '~'): ListedDay[] {
  if (sum(days.map(({ bytes }) => bytes)) <= MOST_BYTES) return [...days];
  const taken: ListedDay[] = [];
  let room = MOST_BYTES;
  for (const file of days.filter(({ day }) => day <= date).reverse()) {
    if (file.bytes > room && taken.length > 0) break;
    room -= file.bytes;
    taken.unshift(file);
  }
  return taken;
}

export class Standings {
  readonly #catalog: Storage;
  readonly #history: ZoneHistory;
  readonly #kept = newCache<Map<string, Course>>(KEPT_POINTS, (byZone) =>
    Math.min(KEPT_POINTS, 1 + sum([...byZone.values()].map(({ length }) => length))),
  );

  constructor(catalog: Storage, history: ZoneHistory) {
    this.#catalog = catalog;
    this.#history = history;
  }

  /** They follow the set's rule against neighbours or history. Without one, the size of the zones decides. */
  async courses(outlines: Outlines, date?: string): Promise<Courses> {
    const { name, features } = outlines;
    const catalog = this.#catalog;
    const rule = (await listRules(catalog)).find(({ zones, against }) => zones === name && against !== 'bound');
    const isByHistory = rule
      ? rule.against === 'history'
      : areDistricts(features.map(({ properties }) => properties.hectares));
    const collection = rule ? rule.collection : await this.#history.usualSource(name, RANKED_PRODUCT);
    const sceneCollection = rule?.sceneCollection;

    const places = zonePlaces(outlines);
    const zones = features.flatMap(({ id, properties: { shape } }) => {
      const bbox = places.get(id);
      return bbox ? { id, shape, bbox } : [];
    });
    const reader = new ObservationReader({ catalog }, zones, {
      folder: historyFolder(name, RANKED_PRODUCT, collection),
      only: sceneCollection,
    });
    const files = filesWithinBudget(await reader.days(), date);
    const stamp = fingerprint([files, zones, sceneCollection, rule && (await catalog.stat(stateKey(rule)))]);
    const byZone = await this.#kept(stamp, async () => {
      const [observations, groups] = [await reader.read(files, ALL_TIME), rule && (await readGroups(catalog, rule))];
      return compareCourses(
        zones.map(({ id, bbox }) => ({
          id,
          centre: geographicCentre(bbox),
          group: groups?.get(id) ?? '',
          observations: observations.get(id) ?? [],
        })),
      );
    });
    const lastDay = [...byZone.values()]
      .flatMap((course) => course.at(-1)?.day ?? [])
      .sort()
      .at(-1);
    return { basis: isByHistory ? 'history' : 'neighbours', collection, sceneCollection, byZone, lastDay };
  }
}

/** By default, on the last day that any was seen. */
export function rankZones({ name, features }: Outlines, courses: Courses, date = courses.lastDay): StandingList {
  const { basis, collection, byZone } = courses;
  const standings = features.map(({ id, properties }) => ({
    zone: id,
    name: properties.name,
    hectares: properties.hectares,
    ...standingOn(date ?? '1970-01-01', byZone.get(id) ?? [], basis),
  }));
  return { zones: name, date: date ?? null, against: basis, collection, standings: standings.sort(worstFirst) };
}
