import { knownKeys, sum } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { type Cell, cellText, type Row, readColumn, type Table, type Unreadable } from './table.ts';

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** Could be a thousand and more, or one and a bit. */
const THREE_PLACES = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** With thousands parted, by the decimal mark: 1,234.5 and 1.234,5. */
const GROUPED = { '.': /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/, ',': /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/ };
/** Its groups: text before, sign, degrees, minutes, seconds, and text after. */
const ANGLE = /^([^\d+-]*)([+-]?)(\d+(?:\.\d+)?)(?:[^\d.]+(\d+(?:\.\d+)?))?(?:[^\d.]+(\d+(?:\.\d+)?))?(\D*)$/;
/** 5E01 is not among them, being 5°01′ east. */
const SCIENTIFIC = /^[+-]?\d(\.\d+e[+-]?|e[+-])\d+$/i;
/** The positive side, then the negative, in English and Ukrainian. No letter means positive. */
const HEMISPHERES = { lat: [/^(n|пн(ш)?)?$/, /^(s|пд(ш)?)$/], lon: [/^(e|е|сх(д)?)?$/, /^(w|зх(д)?)$/] } as const;

/** With a plain minus, and without a per cent sign or spaces and apostrophes between thousands. */
const tidied = (text: string): string => text.replace(/[−–]/g, '-').replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))|\s*%$/g, '');

/** The mark that a number shows beyond doubt to be decimal. */
function decimalMark(text: string): string | undefined {
  if (THREE_PLACES.test(text)) return undefined;
  return /^[+-]?\d*([.,])\d+$/.exec(text)?.[1] ?? knownKeys(GROUPED).find((mark) => GROUPED[mark].test(text));
}

function decimalMarks(cells: readonly Cell[]): Set<string> {
  return new Set(cells.flatMap((cell) => (typeof cell === 'string' && decimalMark(tidied(cell.trim()))) || []));
}

/**
 * "1,234" is taken as one and a bit only where its column, or else its table, writes all decimals that way. Where
 * neither tells, a neighbour such as "850" speaks for thousands.
 */
function refuseDoubtfulMarks(table: Table, column: number): void {
  const cellIn = ({ cells }: Row): Cell => cells[column] ?? '';
  const doubtful = table.rows.filter(
    (row) => typeof cellIn(row) === 'string' && THREE_PLACES.test(tidied(cellText(cellIn(row)))),
  );
  if (doubtful.length === 0) return;
  const hasHundreds = table.rows.some((row) => /^[1-9]\d\d$/.test(cellText(cellIn(row))));
  const usual = hasHundreds ? [] : table.delimiter === ';' ? [',', '.'] : ['.'];
  const evidence = [table.rows.map(cellIn), table.rows.flatMap(({ cells }) => cells)].map(decimalMarks);
  const shown = evidence.find(({ size }) => size > 0);
  const marks = shown ? (shown.size === 1 ? [...shown] : []) : usual;
  const unsettled = doubtful.find((row) => !marks.includes(cellText(cellIn(row)).includes(',') ? ',' : '.'));
  if (!unsettled) return;
  throw new InvalidInputError(
    `${table.name}: row ${unsettled.line}: ${table.header[column]} is "${cellText(cellIn(unsettled))}", whose mark may be decimal or may part thousands. Save the table with one decimal mark, and none between thousands.`,
  );
}

function toNumber(text: string): number | undefined {
  const grouping = THREE_PLACES.test(text)
    ? undefined
    : GROUPED['.'].test(text)
      ? ','
      : GROUPED[','].test(text)
        ? '.'
        : undefined;
  const plain = (grouping ? text.replaceAll(grouping, '') : text).replace(',', '.');
  return PLAIN.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : undefined;
}

export function numbersIn(table: Table, column: number): (number | Unreadable)[] {
  refuseDoubtfulMarks(table, column);
  return readColumn(table, column, 'number', (cell) =>
    typeof cell === 'string' ? toNumber(tidied(cell)) : typeof cell === 'number' ? cell : undefined,
  );
}

function toDegrees(text: string, axis: 'lat' | 'lon'): number | undefined {
  if (SCIENTIFIC.test(text)) return Number(text);
  const [, before = '', sign, degrees = '', minutes, seconds, after = ''] =
    ANGLE.exec(
      text
        // In 50d27m00s, the s is not south. In 30W30, the W is west.
        .replace(/(?<=\dm ?[\d.]+)s/i, '"')
        .replace(/^(\d+°?) ?([nsew]) ?(\d.*)/i, '$1 $3$2'),
    ) ?? [];
  const parts = [degrees, minutes, seconds].filter((part) => part !== undefined);
  // Only the last part has a fraction: "50.5 30.4" is a whole place.
  const isValid = parts.every(
    (part, n) => (n === 0 || Number(part) < 60) && (n === parts.length - 1 || Number(part) % 1 === 0),
  );
  const side = HEMISPHERES[axis].findIndex((letters) =>
    letters.test((before + after).toLowerCase().replace(/[^a-zа-я]/g, '')),
  );
  if (!degrees || !isValid || side < 0) return undefined;
  const value = sum(parts.map((part, n) => Number(part) / 60 ** n));
  return sign === '-' || side === 1 ? -value : value;
}

/** Decimal degrees, or degrees, minutes and seconds with any signs between them. */
export function degreesIn(table: Table, column: number, axis: 'lat' | 'lon'): (number | Unreadable)[] {
  const [kind, limit] = axis === 'lat' ? ['latitude', 90] : ['longitude', 180];
  return readColumn(table, column, kind, (cell) => {
    const text = cellText(cell)
      .replace(/[−–]/g, '-')
      .replace(/(?<=\d),(?=\d)/g, '.');
    const value = toDegrees(text, axis);
    return value !== undefined && Math.abs(value) <= limit ? value : undefined;
  });
}
