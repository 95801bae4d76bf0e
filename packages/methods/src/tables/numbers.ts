import { knownKeys } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { type Cell, cellText, type Row, readColumn, type Table, type Unreadable } from './table.ts';

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** Could be a thousand and more, or one and a bit. */
const THREE_PLACES = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** With thousands parted, by the decimal mark: 1,234.5 and 1.234,5. */
const GROUPED = { '.': /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/, ',': /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/ };
/** Its groups: text before, sign, degrees, minutes, seconds, and text after. */
const ANGLE = /^([^\d+-]*)([+-]?)(\d+(?:\.\d+)?)(?:[^\d.]+(\d+(?:\.\d+)?))?(?:[^\d.]+(\d+(?:\.\d+)?))?(\D*)$/;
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

/** Decimal degrees, or degrees, minutes and seconds with any signs between them. */
export function degreesIn(table: Table, column: number, axis: 'lat' | 'lon'): (number | Unreadable)[] {
  return readColumn(table, column, axis === 'lat' ? 'latitude' : 'longitude', (cell) => {
    const [, before = '', sign, degrees, minutes = '0', seconds = '0', after = ''] =
      ANGLE.exec(
        cellText(cell)
          .replace(/[−–]/g, '-')
          .replace(/(?<=\d),(?=\d)/g, '.')
          // In 50d27m00s, the s is not south.
          .replace(/(?<=\dm ?[\d.]+)s/i, '"'),
      ) ?? [];
    const side = HEMISPHERES[axis].findIndex((letters) =>
      letters.test((before + after).toLowerCase().replace(/[^a-zа-я]/g, '')),
    );
    const value = Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600;
    const isValid = side >= 0 && Number(minutes) < 60 && Number(seconds) < 60 && value <= (axis === 'lat' ? 90 : 180);
    return isValid ? (sign === '-' || side === 1 ? -value : value) : undefined;
  });
}
