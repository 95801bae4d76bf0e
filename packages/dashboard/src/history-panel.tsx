import type { History, ProductSummary } from '@verdigrid/server/responses';
import type { JSX } from 'preact';
import { Chart } from './chart.tsx';
import { ChartPanel } from './chart-panel.tsx';
import { placeText } from './format.ts';
import { Failure, Notice } from './notice.tsx';
import { pointPath } from './paths.ts';
import { useJson } from './use-json.ts';
import type { LonLat, View } from './view.ts';

interface HistoryProps {
  product: ProductSummary;
  point: LonLat;
  date: string;
  onChange(change: View): void;
}

export function HistoryPanel({ product, point, date, onChange }: HistoryProps): JSX.Element {
  const path = pointPath(product, { lon: point[0], lat: point[1] });
  const { data, error, retry } = useJson<History>(path);
  const seen = data?.observations ?? [];
  const clear = seen.filter(({ value }) => value !== null).length;
  const all = `${data?.truncated ? 'the latest ' : ''}${seen.length} ${product.collection ? 'periods' : 'passes'}`;
  return (
    <ChartPanel
      title={`${product.id} at ${placeText(point)}`}
      note={clear > 0 ? `${clear} of ${all} have a value` : undefined}
      csv={seen.length > 0 ? `${path}&format=csv` : undefined}
      onClose={() => onChange({ point: undefined })}
    >
      {error && <Failure retry={retry}>{error}</Failure>}
      {!data && !error && <Notice>Reading this place's history…</Notice>}
      {data && clear === 0 && (
        <Notice>{seen.length === 0 ? 'No scene covers this place.' : 'This place is masked in every scene.'}</Notice>
      )}
      {clear > 0 && <Chart readings={seen} unit={product.unit} date={date} onPick={(day) => onChange({ date: day })} />}
    </ChartPanel>
  );
}
