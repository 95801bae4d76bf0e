const TIMESTAMP = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i;

/** A date or a time in UTC, in one spelling, so that text order is time order. With no zone it is taken as UTC. */
export function toUtc(text: unknown): string | undefined {
  const [, date, time = '00:00', zone = 'Z'] = TIMESTAMP.exec(String(text)) ?? [];
  const moment = new Date(`${date}T${time}${zone.toUpperCase().replace(/(\d\d)(\d\d)$/, '$1:$2')}`);
  // The parser would roll 30 February over into March.
  const isRealDay = !Number.isNaN(moment.getTime()) && new Date(`${date}`).toISOString().startsWith(`${date}`);
  return isRealDay ? moment.toISOString() : undefined;
}
