import type { Progress } from '@verdigrid/operations/results';

const BAR_WIDTH = 20;
const CLEAR_LINE = '\r\u001b[K';

/** Text from items and files must not be able to steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\ufffd');
}

export function print(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

export function log(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export function showProgress({ id, stage, done, total }: Progress): void {
  if (!process.stderr.isTTY) return;
  const bar = '█'.repeat(Math.round((done / total) * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const line = `${stage.padEnd(9)} ${bar} ${done}/${total}  ${printable(id).replaceAll('\n', ' ')}`;
  process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
}

export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
}

export function table(rows: readonly (readonly string[])[]): string {
  const columnWidth = (column: number): number =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0);
  const widths = (rows[0] ?? []).map((_, column) => columnWidth(column));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** To two figures, which is all that an estimate has. */
export function dollars(amount: number): string {
  const figures = { maximumSignificantDigits: 2, minimumSignificantDigits: amount > 0 && amount < 10 ? 2 : 1 };
  return `$${amount.toLocaleString('en', figures)}`;
}
