import type { JSX } from 'preact';
import type { History, Legend } from '#stac/maps/types.ts';
import { Chart } from './chart.tsx';
import { placeText } from './format.ts';
import { Failure, Notice } from './notice.tsx';
import { useJson } from './use-json.ts';
import type { LonLat, View } from './view.ts';

interface HistoryProps {
  product: Legend;
  point: LonLat;
  date: string;
  onChange(change: View): void;
}

export function HistoryPanel({ product, point, date, onChange }: HistoryProps): JSX.Element {
  const path = `/point/${encodeURIComponent(product.id)}?lon=${point[0]}&lat=${point[1]}`;
  const { data, error, retry } = useJson<History>(path);
  const seen = data?.observations ?? [];
  const clear = seen.filter(({ value }) => value !== null).length;
  return (
    <section class="history" aria-label="History">
      <div class="bar">
        <h2>
          {product.id} at {placeText(point)}
          {clear > 0 && (
            <small>
              {clear} of {data?.truncated ? 'the latest ' : ''}
              {seen.length} scenes have a value
            </small>
          )}
        </h2>
        {seen.length > 0 && (
          <a class="button" href={`${path}&format=csv`} download>
            Download CSV
          </a>
        )}
        <button type="button" aria-label="Close the chart" onClick={() => onChange({ point: undefined })}>
          ×
        </button>
      </div>
      {error && <Failure retry={retry}>{error}</Failure>}
      {!data && !error && <Notice>Reading this place's history…</Notice>}
      {data && clear === 0 && (
        <Notice>{seen.length === 0 ? 'No scene covers this place.' : 'This place is masked in every scene.'}</Notice>
      )}
      {clear > 0 && (
        <Chart observations={seen} unit={product.unit} date={date} onPick={(day) => onChange({ date: day })} />
      )}
    </section>
  );
}
