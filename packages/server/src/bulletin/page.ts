// The bulletin as one page, which needs nothing but itself.
import { createHash } from 'node:crypto';
import { counted } from '@verdigrid/core/plural';
import { percent } from '@verdigrid/core/rounding';
import { VERSION } from '@verdigrid/core/version';
import { gradeOf, type Standing } from '@verdigrid/methods/standings/standing';
import { html, raw } from 'hono/html';
import type { Bulletin } from './content.ts';
import { drawCurve } from './curve.ts';
import { drawMap } from './map.ts';
import { dateText, dayText, type Html } from './markup.ts';
import { STYLE } from './style.ts';
import { changes, coverage, headline } from './summary.ts';

const [MOST_RANKED, MOST_ALERTS, MOST_CURVES] = [30, 15, 6];

/** It allows the page's own style sheet, and nothing else. */
export const BULLETIN_POLICY = `default-src 'none'; base-uri 'none'; style-src 'sha256-${createHash('sha256').update(STYLE).digest('base64')}'`;

const EXPECTED = {
  neighbours:
    'the median of the nearby zones of the same crop on that day, or of those most like it where crops are not known',
  history:
    "the zone's own mean on that day of up to five earlier years. A * marks one that has none, and is held against the other zones",
};

const bullets = (sentences: readonly string[]): Html =>
  html`<ul>${sentences.map((text) => html`<li>${text}</li>`)}</ul>`;
const leftOut = (count: number, noun: string): Html | '' =>
  count > 0 ? html`<p class="note">And ${counted(count, `more ${noun}`)}, in the dashboard.</p>` : '';
const plain = (value: number | null): string => value?.toFixed(2) ?? '–';

/** Of a lack, so that what is lacking has a minus. */
function signed(lack: number | null): string {
  if (lack === null) return '–';
  return `${Math.abs(lack) < 0.005 ? '' : lack > 0 ? '−' : '+'}${Math.abs(lack).toFixed(2)}`;
}

function rankingRow(standing: Standing, place: number, { against }: Bulletin): Html {
  const { name, day, value, expected, behind, change, seen, isInSeason } = standing;
  const { title, colour } = gradeOf(standing);
  const state = behind !== null && !isInSeason ? 'out of season' : day ? title : 'not seen';
  return html`<tr><td>${place + 1}</td><td class="text name">${name}</td>
<td class="text"><svg viewBox="0 0 1 1" aria-hidden="true"><rect width="1" height="1" fill="${colour}"/></svg>${state}</td>
<td>${plain(value)}</td><td class="wide">${plain(expected)}${standing.against && standing.against !== against ? '*' : ''}</td><td><b>${signed(behind)}</b></td>
<td class="wide">${signed(change)}</td><td>${day ? dayText(day) : '–'}</td><td>${seen === null ? '–' : percent(seen)}</td></tr>`;
}

function ranking(bulletin: Bulletin): Html {
  const { standings, against } = bulletin;
  return html`<table><thead><tr><th>No.</th><th class="text">Zone</th><th class="text">State</th><th>ndvi</th><th class="wide">Expected</th><th>Diff.</th><th class="wide">Change</th><th>Date</th><th>Seen</th></tr></thead>
<tbody>${standings.slice(0, MOST_RANKED).map((standing, place) => rankingRow(standing, place, bulletin))}</tbody></table>
${leftOut(standings.length - MOST_RANKED, 'zone')}
<p class="note">Expected is ${EXPECTED[against]}. Diff. is ndvi less that. Change is that of the difference, since the last view before ${dateText(bulletin.since)}.</p>`;
}

function openAlerts({ alerts: { open }, hasRules }: Bulletin): Html {
  if (open.length === 0) return html`<p>${hasRules ? 'None is open.' : 'These zones have no alert rule.'}</p>`;
  return html`${bullets(open.slice(0, MOST_ALERTS).map(({ text }) => text))}${leftOut(open.length - MOST_ALERTS, 'alert')}`;
}

export async function bulletinPage(bulletin: Bulletin): Promise<string> {
  const { zones, date, since, standings, courses } = bulletin;
  const title = `Vegetation bulletin: ${zones}`;
  const curves = standings
    .filter(({ day }) => day !== null)
    .slice(0, MOST_CURVES)
    .map((standing) => drawCurve(standing, courses.get(standing.zone) ?? [], date));
  const page = html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${BULLETIN_POLICY}">
<title>${title}, ${dateText(date)}</title><style>${raw(STYLE)}</style></head>
<body><header><h1>${title}</h1><p>${dateText(date)} · ${counted(standings.length, 'zone')}</p></header>
<main><p class="headline">${headline(bulletin)}</p>
${drawMap(bulletin)}
<h2>What changed since ${dateText(since)}</h2>${bullets(changes(bulletin))}
<h2>Ranking</h2>${ranking(bulletin)}
<h2>Open alerts</h2>${openAlerts(bulletin)}
${
  curves.length > 0
    ? html`<div class="together"><h2>The first in the ranking, through the season</h2><div class="curves">${curves}</div>
<p class="note">The green line is the zone's ndvi, and the dashed line is what was expected. Gaps of over five weeks are left open.</p></div>`
    : ''
}
<h2>How much was seen</h2>${bullets(coverage(bulletin))}</main>
<footer>ndvi is greenness as a satellite sees it. It shows that growth differs, and not why. A view counts if at least half of the zone was free of cloud, and it was not hazy. Made with verdigrid ${VERSION}.</footer>
</body></html>
`;
  return String(await page);
}
