import { sum } from '@verdigrid/core/arrays';
import { DAY_MS } from '@verdigrid/core/days';
import { percent } from '@verdigrid/core/rounding';
import { splitAtGaps } from '@verdigrid/methods/standings/gaps';
import type { WaterRow } from '@verdigrid/methods/water/water-row';
import { scaleLinear } from 'd3-scale';
import type { JSX } from 'preact';
import { dateText, periodEnding } from '../format.ts';
import { Failure } from '../notice.tsx';
import { waterPath } from '../paths.ts';
import { useJson } from '../use-json.ts';

const DAYS = 30;
const [WIDTH, HEIGHT, LEFT] = [340, 84, 44];

interface WaterProps {
  set: string;
  zone: string;
  date: string;
  hasWater: boolean;
}

function Bars({ rows, date }: { rows: readonly WaterRow[]; date: string }): JSX.Element {
  const last = Date.parse(date);
  const x = scaleLinear([last - (DAYS - 0.5) * DAY_MS, last + DAY_MS / 2], [LEFT, WIDTH]);
  const highest = Math.max(5, ...rows.flatMap(({ rain, demand }) => [rain ?? 0, demand ?? 0]));
  const y = scaleLinear([0, highest], [HEIGHT - 4, 6]).nice(2);
  const days = rows.map((row) => ({ ...row, time: Date.parse(row.date) }));
  return (
    <svg
      class="water"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      role="img"
      aria-label="Each day's rain, and the crop's demand"
    >
      {y.domain().map((level) => (
        <g key={level} transform={`translate(0 ${y(level)})`}>
          <line class="grid" x1={LEFT} x2={WIDTH} />
          <text x={LEFT - 4} dy="0.33em" text-anchor="end">
            {level} mm
          </text>
        </g>
      ))}
      {days.map(({ time, rain }) => (
        <rect key={time} x={x(time) - 3.5} y={y(rain ?? 0)} width={7} height={y(0) - y(rain ?? 0)} />
      ))}
      {splitAtGaps(
        days.filter(({ demand }) => demand !== null),
        DAY_MS,
      ).map((run) => (
        <polyline key={run[0]?.time} points={run.map(({ time, demand }) => `${x(time)},${y(demand ?? 0)}`).join(' ')} />
      ))}
    </svg>
  );
}

/** A sum over fewer days says so. */
function total(rows: readonly WaterRow[], column: 'rain' | 'demand'): string {
  const known = rows.flatMap((row) => row[column] ?? []);
  if (known.length === 0) return 'not known';
  return `${Math.round(sum(known))} mm${known.length < DAYS ? ` in ${known.length} days` : ''}`;
}

export function Water({ set, zone, date, hasWater }: WaterProps): JSX.Element {
  const path = waterPath(set, { zone, datetime: periodEnding(date, DAYS) });
  const { data, error, retry } = useJson<{ rows: WaterRow[] }>(hasWater ? path : undefined);
  const rows = data?.rows ?? [];
  const wetness = rows.findLast(({ topsoil, topsoil_settled }) => topsoil !== null && topsoil_settled);
  return (
    <section aria-label="Water">
      <h3>Water{hasWater && ` in the ${DAYS} days to ${dateText(date)}`}</h3>
      {!hasWater && (
        <p class="hint">It needs daily weather. Give the config "weather", and these zones "water": true.</p>
      )}
      {error && <Failure retry={retry}>{error}</Failure>}
      {data && rows.length === 0 && <p class="hint">The weather has none of these days.</p>}
      {rows.length > 0 && (
        <>
          <Bars rows={rows} date={date} />
          <p>
            <i class="swatch rain" />
            Rain: {total(rows, 'rain')}. <i class="swatch demand" />
            The crop's demand: {total(rows, 'demand')}.
            {wetness &&
              ` Modelled wetness of the topsoil: ${percent(wetness.topsoil ?? 0)} on ${dateText(wetness.date)}.`}
          </p>
        </>
      )}
    </section>
  );
}
