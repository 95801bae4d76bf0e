import { localDay, toDated } from '@verdigrid/core/days';
import type { Bounds } from '@verdigrid/core/geo/grid';
import type { ZoneRow } from '@verdigrid/methods/zones/zone-row';
import type { AlertList, ProductSummary } from '@verdigrid/server/responses';
import type { JSX } from 'preact';
import { finding } from './alert-list.tsx';
import { Chart, type Reading } from './chart.tsx';
import { ChartPanel } from './chart-panel.tsx';
import { HAZE_TEXT } from './format.ts';
import { Failure, Notice } from './notice.tsx';
import { alertsPath, zoneRowsPath } from './paths.ts';
import { useJson } from './use-json.ts';
import type { View } from './view.ts';

/** A mean of less than this share of what the zone's best date saw says little, and is charted only while it is on the map. */
const LEAST_SEEN = 0.25;

interface ZonePanelProps {
  product: ProductSummary;
  set: string;
  zone: string;
  /** The zone's, which tells its local days. */
  bbox: Bounds | undefined;
  date: string;
  hasRules: boolean;
  onChange(change: View): void;
}

/** A zone's year, over its earlier ones. */
export function ZonePanel({ product, set, zone, bbox, date, hasRules, onChange }: ZonePanelProps): JSX.Element {
  const path = zoneRowsPath(set, product, { zone });
  const { data, error, retry } = useJson<{ rows: ZoneRow[] }>(path);
  const listed = useJson<AlertList>(hasRules ? alertsPath({ zones: set, zone, product: product.id }) : undefined);
  const alerts = listed.data?.alerts.filter(({ start, end }) => start <= date && (end === null || date < end));
  const rows = (data?.rows ?? []).map((row) => ({ ...row, day: localDay(toDated(row, bbox)) }));
  const best = Math.max(...rows.map(({ valid_ha }) => valid_ha));
  const readingsIn = (year: string): Reading[] =>
    rows
      .filter(({ day }) => day.startsWith(year))
      .map(({ day, mean, valid_ha, valid_share, hazy }) => ({
        day,
        hazy,
        seenShare: valid_share,
        value: valid_ha >= LEAST_SEEN * best || day === date ? mean : null,
      }));
  const year = date.slice(0, 4);
  const earlier = [...new Set(rows.map(({ day }) => day.slice(0, 4)))].filter((other) => other < year);
  const readings = readingsIn(year);
  const hasValues = readings.some(({ value }) => value !== null);
  const against =
    earlier.length > 0
      ? `over ${[...new Set([earlier[0], earlier.at(-1)])].join(' to ')} in grey`
      : 'with no earlier year';
  return (
    <ChartPanel
      title={`Mean ${product.id} in ${rows[0]?.name ?? zone}`}
      note={hasValues ? `${year}, ${against}` : undefined}
      csv={rows.length > 0 ? `${path}&format=csv` : undefined}
      onClose={() => onChange({ zone: undefined })}
    >
      {error && <Failure retry={retry}>{error}</Failure>}
      {!data && !error && <Notice>Reading this zone's history…</Notice>}
      {data && !hasValues && <Notice>This zone was not seen clear in {year}.</Notice>}
      {hasValues && (
        <Chart
          readings={readings}
          earlier={earlier.map(readingsIn)}
          unit={product.unit}
          date={date}
          onPick={(day) => onChange({ date: day })}
        />
      )}
      {readings.some(({ hazy, value }) => hazy && value !== null) && <p class="hint hazy-key">{HAZE_TEXT}</p>}
      {alerts?.map((alert) => (
        <p key={alert.id} class="alert-note">
          <b>Alert “{alert.rule}”:</b> {finding(alert)}
        </p>
      ))}
    </ChartPanel>
  );
}
