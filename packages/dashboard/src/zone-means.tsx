import { percent } from '@verdigrid/core/rounding';
import type { ZoneRow } from '@verdigrid/methods/zones/zone-row';
import type { Legend } from '@verdigrid/server/responses';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { seenText } from './format.ts';
import { Failure } from './notice.tsx';
import type { Loaded } from './use-json.ts';

const ZONES_SHOWN = 50;

interface ZoneMeansProps {
  /** Lowest first. */
  ranked: Loaded<{ rows: ZoneRow[] }>;
  csv: string;
  product: Legend;
  colourFor(value: number): string;
  onPick(zone: string): void;
}

export function ZoneMeans({
  ranked: { data, error, retry },
  csv,
  product: { unit, stretch },
  colourFor,
  onPick,
}: ZoneMeansProps): JSX.Element {
  const [isLowestFirst, setLowestFirst] = useState(true);
  const decimals = Math.max(0, Math.ceil(3 - Math.log10(stretch[1] - stretch[0])));
  const rows = (isLowestFirst ? data?.rows : data?.rows.toReversed()) ?? [];
  return (
    <section aria-label="Ranking">
      <h2>
        Zones by their mean{unit && `, ${unit}`}
        <button type="button" class="link" onClick={() => setLowestFirst(!isLowestFirst)}>
          {isLowestFirst ? 'lowest first' : 'highest first'}
        </button>
      </h2>
      {error && <Failure retry={retry}>{error}</Failure>}
      {!data && !error && <p class="hint">Ranking…</p>}
      {data && rows.length === 0 && <p class="hint">None was seen clear in this period.</p>}
      <ol class="ranking">
        {rows.slice(0, ZONES_SHOWN).map(({ zone, name, mean, valid_share, drought_share }) => (
          <li key={zone}>
            <button type="button" onClick={() => onPick(zone)}>
              <i style={{ background: colourFor(mean ?? 0) }} />
              <span>{name}</span>
              <small>
                {seenText(valid_share)}
                {typeof drought_share === 'number' && `, ${percent(drought_share)} of that in drought`}
              </small>
              <b>{mean?.toFixed(decimals)}</b>
            </button>
          </li>
        ))}
      </ol>
      {rows.length > 0 && (
        <a class="hint" href={csv} download>
          All {rows.length} as CSV
        </a>
      )}
    </section>
  );
}
