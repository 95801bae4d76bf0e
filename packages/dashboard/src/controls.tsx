import type { ProductSummary } from '@verdigrid/server/responses';
import type { JSX } from 'preact';
import { dateText } from './format.ts';
import { ProductPicker } from './product-picker.tsx';
import type { View } from './view.ts';

const PERIODS = [1, 10, 30, 90];

interface DatePickerProps {
  id: string;
  label: string;
  /** Oldest first. */
  dates: readonly string[];
  date: string;
  onPick(date: string): void;
}

function DatePicker({ id, label, dates, date, onPick }: DatePickerProps): JSX.Element {
  const step = (name: string, sign: string, to: string | undefined): JSX.Element => (
    // Not `disabled`, which would drop the keyboard's focus at the last date.
    <button type="button" aria-label={`${label}: ${name}`} aria-disabled={!to} onClick={() => to && onPick(to)}>
      {sign}
    </button>
  );
  return (
    <div class="field start">
      <label for={id}>{label}</label>
      <div class="stepper">
        {step(
          'earlier',
          '‹',
          dates.findLast((other) => other < date),
        )}
        <select id={id} value={date} onChange={({ currentTarget }) => onPick(currentTarget.value)}>
          {[...new Set([...dates, date])].sort().map((other) => (
            <option key={other} value={other}>
              {dateText(other)}
            </option>
          ))}
        </select>
        {step(
          'later',
          '›',
          dates.find((other) => other > date),
        )}
      </div>
    </div>
  );
}

interface ControlsProps {
  products: readonly ProductSummary[];
  product: ProductSummary;
  date: string;
  days: number;
  compare: string | undefined;
  zones: string | undefined;
  onChange(change: View): void;
}

export function Controls({ products, product, date, days, compare, zones, onChange }: ControlsProps): JSX.Element {
  const dates = product.days;
  const otherDate = dates.findLast((other) => other < date) ?? dates.find((other) => other > date) ?? date;
  return (
    <section class="controls" aria-label="What to show">
      <ProductPicker
        products={products}
        product={product}
        onPick={({ id, collection }) => {
          // Periods have dates of their own.
          const dates = collection !== product.collection && { date: undefined, compare: undefined };
          onChange({ product: id, collection, rescale: undefined, ...dates });
        }}
      />
      <DatePicker
        id="date"
        label={product.collection ? 'Period from' : 'Date'}
        dates={dates}
        date={date}
        onPick={(picked) => onChange({ date: picked })}
      />
      {!product.collection && (
        <div class="field">
          <label for="days">Period</label>
          <select
            id="days"
            value={days}
            onChange={({ currentTarget }) => onChange({ days: Number(currentTarget.value) })}
          >
            {[...new Set([...PERIODS, days])].map((length) => (
              <option key={length} value={length}>
                {length === 1 ? 'That day' : `${length} days`}
              </option>
            ))}
          </select>
        </div>
      )}
      {product.zones.length > 0 && (
        <div class="field start">
          <label for="zones">Map by</label>
          <select
            id="zones"
            value={zones ?? ''}
            onChange={({ currentTarget }) => onChange({ zones: currentTarget.value || undefined, zone: undefined })}
          >
            <option value="">Pixels</option>
            {product.zones.map((set) => (
              <option key={set}>{set}</option>
            ))}
          </select>
        </div>
      )}
      {compare && (
        <DatePicker
          id="compare"
          label="Compared with"
          dates={dates}
          date={compare}
          onPick={(picked) => onChange({ compare: picked })}
        />
      )}
      {!zones && (
        <label class="toggle">
          <input
            type="checkbox"
            checked={Boolean(compare)}
            onChange={() => onChange({ compare: compare ? undefined : otherDate })}
          />
          Compare
        </label>
      )}
    </section>
  );
}
