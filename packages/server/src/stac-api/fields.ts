// The Fields extension.
import type { FieldChoice } from './search-request.ts';

/** What keeps an item valid. */
const BASICS = [
  'type',
  'stac_version',
  'id',
  'collection',
  'geometry',
  'bbox',
  'links',
  'assets',
  'properties.datetime',
];

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The most specific path that names a field decides on it. */
function pick(record: object, prefix: string, isKept: boolean, choices: ReadonlyMap<string, boolean>): object {
  const entries = Object.entries(record).flatMap(([name, value]) => {
    const path = prefix + name;
    const isChosen = choices.get(path) ?? isKept;
    if (!isRecord(value) || ![...choices.keys()].some((other) => other.startsWith(`${path}.`)))
      return isChosen ? [[name, value]] : [];
    const inner = pick(value, `${path}.`, isChosen, choices);
    return isChosen || Object.keys(inner).length > 0 ? [[name, inner]] : [];
  });
  return Object.fromEntries(entries);
}

/** Included fields join the basics. Exclusions alone are taken from the whole item. */
export function withFields(item: object, choice: FieldChoice | undefined): object {
  if (!choice) return item;
  const [include, exclude] = [choice.include ?? [], choice.exclude ?? []];
  const isWhole = include.length === 0 && exclude.length > 0;
  const basics = isWhole ? [] : BASICS.filter((path) => !exclude.some((other) => path.startsWith(`${other}.`)));
  const marked = (paths: readonly string[], isChosen: boolean): [string, boolean][] =>
    paths.map((path) => [path, isChosen]);
  return pick(
    item,
    '',
    isWhole,
    new Map([...marked(basics, true), ...marked(exclude, false), ...marked(include, true)]),
  );
}
