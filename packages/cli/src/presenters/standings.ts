import { UsageError } from '@verdigrid/core/errors';
import { counted } from '@verdigrid/core/plural';
import { percent } from '@verdigrid/core/rounding';
import { describeStanding } from '@verdigrid/methods/standings/standing';
import { openBulletinSource, readBulletin } from '@verdigrid/server/bulletin/content';
import { openExistingCatalog } from '@verdigrid/stac/catalog/open';
import { log, print, table } from '../terminal.ts';

const ZONES_SHOWN = 10;

/** The top of a set's ranking. */
export async function showStandings(catalog: string, zones: string): Promise<void> {
  try {
    const source = openBulletinSource(await openExistingCatalog(catalog));
    const { date, standings, alerts } = await readBulletin(source, { zones });
    const alerted = new Set(alerts.open.map(({ zone }) => zone));
    const rows = standings.slice(0, ZONES_SHOWN).map((standing) => {
      const { zone, name, value, day, seen } = standing;
      const figures =
        value === null || seen === null ? ['', ''] : [`ndvi ${value.toFixed(2)}`, `${day}, ${percent(seen)} seen`];
      return ['', name, ...figures, describeStanding(standing), alerted.has(zone) ? 'ALERT' : ''];
    });
    print(
      `\nThe ${zones} on ${date}, furthest behind first. ${counted(alerts.open.length, 'open alert')}.\n${table(rows)}`,
    );
    if (standings.length > ZONES_SHOWN) print(`  and ${standings.length - ZONES_SHOWN} more`);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    log(`None of the ${zones} has been seen clear yet.`);
  }
}
