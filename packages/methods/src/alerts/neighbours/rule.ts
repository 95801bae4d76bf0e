// The rule that a field falls behind the nearby fields of its crop. docs/alert-rules.md explains it.

import { percent } from '@verdigrid/core/rounding';
import * as z from 'zod';
import { LEAST_SEEN } from '../../zones/zone-row.ts';
import { type Detector, type Findings, RULE_KEYS, type ZoneEvent, type ZoneSeries } from '../kind.ts';
import { ndviOnly, type Shortfall, toEvent } from '../readings.ts';
import { figure, inSomeZones } from '../wording.ts';
import { findLags } from './lags.ts';
import { type ComparedField, compareWithPeers, LEAST_PEERS, PEER_KM, toField } from './peers.ts';
import { findSuddenFalls } from './sudden-falls.ts';

/** Two for the field's usual standing or course, and two that are low. */
const LEAST_READINGS = 4;
/** Enough for a whole season before New Year. */
const LOOKBACK_DAYS = 300;

export const neighboursSchema = z.strictObject({
  ...RULE_KEYS,
  product: ndviOnly,
  against: z.literal('neighbours'),
  by: z.string().min(1).optional(),
});

const hasPeers = ({ peers }: ComparedField): boolean => peers.length >= LEAST_PEERS;

const finding = ({ confirming, expected }: Shortfall, source: string): string =>
  `ndvi is ${figure(confirming.value)}, where ${figure(expected)} was expected from ${source}`;

function findEvents(field: ComparedField): ZoneEvent[] {
  if (!hasPeers(field))
    return findSuddenFalls(field.readings).map((fall) =>
      toEvent(field.id, fall, {
        finding: finding(fall, 'its own course'),
        detail: 'It fell suddenly, and stayed down. It has too few neighbours to be compared with.',
      }),
    );
  const peers = field.crop ? `The nearby fields of "${field.crop}"` : 'The nearby fields that are most like it';
  return findLags(field.comparisons).map((lag) =>
    toEvent(field.id, lag, {
      finding: finding(lag, 'its neighbours'),
      detail: `${peers} have ${figure(lag.confirming.typical)}, and it usually has ${percent(lag.expected / lag.confirming.typical)} of theirs.`,
    }),
  );
}

function explain(by: string | undefined, zones: readonly ZoneSeries[], fields: readonly ComparedField[]): string[] {
  const judged = new Set(
    fields
      .filter((field) => (hasPeers(field) ? field.comparisons : field.readings).length >= LEAST_READINGS)
      .map(({ id }) => id),
  );
  return [
    ...inSomeZones(
      zones,
      zones.filter(({ group }) => by !== undefined && !group),
      `the property "${by}" is missing or empty, so the crop is not known. Fill it in, or correct "by".`,
    ),
    ...inSomeZones(
      zones,
      fields.filter((field) => !hasPeers(field)),
      `there are too few neighbours: under ${LEAST_PEERS}${by ? ` with the same "${by}"` : ''} within ${PEER_KM} km. The rule looks for a sudden, lasting fall there instead. To compare them, add nearby fields.`,
    ),
    ...inSomeZones(
      zones,
      zones.filter(({ id }) => !judged.has(id)),
      `the rule cannot fire yet. It needs ${LEAST_READINGS} days on which ${percent(LEAST_SEEN)} of a zone is seen clear, and its neighbours too. Add more scenes.`,
    ),
  ];
}

function detect(by: string | undefined, zones: readonly ZoneSeries[]): Findings {
  const fields = compareWithPeers(zones.map(toField).filter(({ readings }) => readings.length > 0));
  return { events: fields.flatMap(findEvents), reasons: explain(by, zones, fields) };
}

export function againstNeighbours({ by }: Pick<z.output<typeof neighboursSchema>, 'by'>): Detector {
  return {
    against: 'neighbours',
    condition: [by],
    lookbackDays: LOOKBACK_DAYS,
    property: by,
    detect: (zones) => detect(by, zones),
  };
}
