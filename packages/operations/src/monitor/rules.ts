// The config's sets of zones and its rules, with every name resolved.
import { unique } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { suggest } from '@verdigrid/core/input/suggest';
import type { Notify } from '@verdigrid/core/outlines/layer';
import { outlineProperty } from '@verdigrid/core/outlines/outline';
import type { Detector } from '@verdigrid/methods/alerts/kind';
import { type AlertRule, toDetector } from '@verdigrid/methods/alerts/kinds';
import { loadZones, type Zone } from '@verdigrid/methods/zones/zones';
import { keySegment } from '@verdigrid/stac/catalog/layout';
import type { Monitor } from '../config/monitor.ts';
import { possibleCompositeCollections, requestSources, seriesCollection, seriesProducts } from '../requests.ts';

export interface Rule extends Pick<AlertRule, 'product' | 'collection' | 'withinDays'> {
  name: string;
  /** The name of its file of events. */
  file: string;
  detector: Detector;
}

export interface ZoneSet {
  name: string;
  zones: readonly Zone[];
  products: readonly string[];
  rules: readonly Rule[];
  /** Whether its daily water is kept. */
  water?: boolean;
}

/** All of a set's zones that its rows and events depend on. */
export const zoneIdentities = ({ zones }: ZoneSet): unknown[] => zones.map(({ id, name, shape }) => [id, name, shape]);

/** For each zone, the text of the property that a rule groups them by. */
export function zoneGroups({ zones }: ZoneSet, { property }: Detector): string[] {
  return zones.map((zone) => (property === undefined ? '' : outlineProperty(zone, property)));
}

/** The monitor's own collection of an index, whatever else has been made by hand. Scenes' products have none. */
function watchedBy(series: Monitor['series'], product: string): string | undefined {
  const request =
    series.find((other) => seriesProducts(other)[0] === product) ??
    series.find((other) => seriesProducts(other).includes(product));
  return request && seriesCollection(request);
}

/** A rule on a collection that is never made would be silent for ever. */
export function checkCollections({ alerts, composites, series }: Monitor): void {
  const made = [
    ...series.map(seriesCollection),
    ...[...composites, ...series]
      .flatMap(requestSources)
      .filter(({ period }) => period)
      .flatMap(possibleCompositeCollections),
  ];
  for (const [id, { collection = '' }] of Object.entries(alerts)) {
    if (/^(composite|series)(-|$)/.test(collection) && !made.includes(collection))
      throw new InvalidInputError(
        `monitor.alerts.${id}.collection: the monitor does not make "${collection}". ${suggest(collection, unique(made))}`,
      );
  }
}

function resolveRule(name: string, rule: AlertRule, series: Monitor['series']): Rule {
  const { zones, product, withinDays, collection = watchedBy(series, product) } = rule;
  const detector = toDetector(rule);
  // A rule that is edited starts afresh, so that an event of the old one cannot hide one of the new.
  const kind = detector.bound ? [] : [detector.against];
  const condition = fingerprint([zones, product, collection, ...kind, ...detector.condition]);
  return { name, file: `${keySegment(name)}-${condition}.json`, product, collection, withinDays, detector };
}

export function loadZoneSets(monitor: Monitor, notify?: Notify): ZoneSet[] {
  const { zones, alerts, series } = monitor;
  checkCollections(monitor);
  return Object.entries(zones).map(([name, { file, id, products, water = false }]) => {
    const rules = Object.entries(alerts)
      .filter(([, rule]) => rule.zones === name)
      .map(([ruleName, rule]) => resolveRule(ruleName, rule, series));
    const watched = rules.flatMap(({ product, detector }) => [product, detector.companion ?? []].flat());
    return {
      name,
      zones: loadZones(file, id, notify),
      products: unique([...products, ...watched, ...(water ? ['ndvi'] : [])]),
      rules,
      water,
    };
  });
}
