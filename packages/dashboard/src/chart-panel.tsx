import type { ComponentChildren, JSX } from 'preact';

interface ChartPanelProps {
  title: string;
  note: string | undefined;
  /** Where its numbers are, once there are any. */
  csv: string | undefined;
  onClose(): void;
  children: ComponentChildren;
}

export function ChartPanel({ title, note, csv, onClose, children }: ChartPanelProps): JSX.Element {
  return (
    <section class="history" aria-label="History">
      <div class="bar">
        <h2>
          {title}
          {note && <small>{note}</small>}
        </h2>
        {csv && (
          <a class="button" href={csv} download>
            Download CSV
          </a>
        )}
        <button type="button" aria-label="Close the chart" onClick={onClose}>
          ×
        </button>
      </div>
      {children}
    </section>
  );
}
