import { at, unique } from '@verdigrid/core/arrays';
import { type Accuracy, measureAccuracy } from '@verdigrid/methods/calibration/accuracy';
import { print, printJson, table } from '../terminal.ts';
import { ACCURACY_HEADINGS, accuracyCells } from './accuracy-table.ts';
import { type FieldData, type FieldOptions, readFieldData } from './field-data.ts';

export interface ValidateOptions extends FieldOptions {
  observed: string;
  predicted: string;
  json?: boolean;
}

function judge(rows: FieldData['rows']): Accuracy {
  return measureAccuracy(
    rows.map(({ y }) => y),
    rows.map(({ x }) => at(x, 0)),
  );
}

export async function validateTable(path: string, options: ValidateOptions): Promise<void> {
  const { rows, dropped } = await readFieldData(
    path,
    [options.observed, '--observed'],
    [[options.predicted, '--predicted']],
    options,
  );
  const names = unique(rows.flatMap(({ group }) => group ?? []));
  const groups = names.map((name) => ({ group: name, ...judge(rows.filter(({ group }) => group === name)) }));
  if (options.json) return printJson({ ...judge(rows), ...(options.group && { groups }), dropped });
  const lines = [...groups, { group: 'all', ...judge(rows) }].map((judged) => [
    judged.group,
    ...accuracyCells(judged),
    judged.r?.toFixed(3) ?? '-',
  ]);
  print(table([['', ...ACCURACY_HEADINGS, 'r'], ...lines]));
}
