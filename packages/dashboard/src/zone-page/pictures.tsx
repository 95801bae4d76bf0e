import { localDay, toDated } from '@verdigrid/core/days';
import { LEAST_SEEN, type ZoneRow } from '@verdigrid/methods/zones/zone-row';
import type { ProductSummary } from '@verdigrid/server/responses';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { dateText } from '../format.ts';
import { Failure } from '../notice.tsx';
import { picturePath, zoneRowsPath } from '../paths.ts';
import { useJson } from '../use-json.ts';
import type { ChosenZone } from '../use-zone-set.ts';

const FIRST_SHOWN = 4;
const MORE_SHOWN = 12;
/** A narrower stretch would make noise look like patches. */
const LEAST_STRETCH = 0.1;

interface PicturesProps {
  set: string;
  zone: ChosenZone;
  date: string;
  ndvi: ProductSummary;
  trueColour: ProductSummary | undefined;
  onPick(day: string): void;
}

/** Two standard deviations each way, within what the zone has. */
function stretchTo(row: ZoneRow): [string, string] {
  const [mean, reach] = [Number(row.mean), 2 * Number(row.std)];
  const [low, high] = [Math.max(Number(row.min), mean - reach), Math.min(Number(row.max), mean + reach)];
  return [Math.min(low, high - LEAST_STRETCH).toFixed(2), high.toFixed(2)];
}

/** The zone's clear dates, newest first. */
export function Pictures({ set, zone, date, ndvi, trueColour, onPick }: PicturesProps): JSX.Element {
  const [count, setCount] = useState(FIRST_SHOWN);
  // A click on a picture moves the map, and must not move the pictures from under the pointer.
  const [newest, setNewest] = useState(date);
  const [picked, setPicked] = useState(date);
  if (date !== picked) {
    setNewest(date);
    setPicked(date);
  }
  const { data, error, retry } = useJson<{ rows: ZoneRow[] }>(zoneRowsPath(set, ndvi, { zone: zone.id }));
  const clear = data?.rows.filter(({ hazy, valid_share }) => !hazy && valid_share >= LEAST_SEEN) ?? [];
  const days = [...new Map(clear.map((row) => [localDay(toDated(row, zone.bbox)), row]))]
    .filter(([day]) => day <= newest)
    .reverse();
  return (
    <section aria-label="Clear dates">
      <h3>Clear dates: stretched ndvi{trueColour && ' and true colour'}</h3>
      {error && <Failure retry={retry}>{error}</Failure>}
      {data && days.length === 0 && <p class="hint">It was not seen clear up to {dateText(newest)}.</p>}
      <ul class="pictures">
        {days.slice(0, count).map(([day, row]) => {
          const [low, high] = stretchTo(row);
          const query = { zone: zone.id, datetime: day };
          const pick = (): void => {
            setPicked(day);
            onPick(day);
          };
          return (
            <li key={day}>
              <button type="button" aria-pressed={day === date} onClick={pick}>
                <span class="pair">
                  <img
                    src={picturePath(set, ndvi, { ...query, rescale: `${low},${high}` })}
                    alt="ndvi"
                    loading="lazy"
                  />
                  {trueColour?.days.includes(day) && (
                    <img src={picturePath(set, trueColour, query)} alt="true colour" loading="lazy" />
                  )}
                </span>
                <b>{dateText(day)}</b>
                <small>
                  {low} <i style={{ background: `linear-gradient(to right, ${ndvi.colours.join()})` }} /> {high}
                </small>
              </button>
            </li>
          );
        })}
      </ul>
      {count < days.length && (
        <button type="button" class="link back" onClick={() => setCount(count + MORE_SHOWN)}>
          {days.length - count} earlier dates
        </button>
      )}
    </section>
  );
}
