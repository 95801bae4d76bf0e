import { expect, test } from 'vitest';
import * as z from 'zod';
import { createProgram } from '../../packages/cli/src/commands/index.ts';
import * as library from '../../packages/cli/src/library.ts';
import { configSchema } from '../../packages/operations/src/config/schema.ts';
import { openApi } from '../../packages/server/src/http/openapi.ts';

function keysIn({ properties = {}, additionalProperties, items, anyOf = [] }, path) {
  const inner = [...anyOf.map((one) => [one, path]), [items, `${path}[]`], [additionalProperties, `${path}.*`]];
  const named = Object.entries(properties).map(([key, schema]) => [schema, `${path}.${key}`]);
  return [
    ...(named.length > 0 ? [[path, ...Object.keys(properties)]] : []),
    ...[...inner, ...named].flatMap(([schema, within]) => (schema ? keysIn(schema, within) : [])),
  ];
}

test('the public surface is the one on record, which may gain names and never lose one', async () => {
  const flagOf = ({ long, argChoices }) => (argChoices ? `${long}=${argChoices.join('|')}` : long);
  const lines = [
    ['library', ...Object.keys(library).sort()],
    ['products', ...(await library.listProducts()).map(({ id }) => id)],
    ...createProgram().commands.map((command) => [`verdigrid ${command.name()}`, ...command.options.map(flagOf)]),
    ...keysIn(z.toJSONSchema(configSchema, { io: 'input', unrepresentable: 'any' }), 'config'),
    ...Object.entries(openApi('').paths).map(([path, { get }]) => [
      `GET ${path}`,
      ...get.parameters.flatMap((parameter) => (parameter.in === 'query' ? parameter.name : [])),
    ]),
  ];
  const text = lines.map(([subject, ...names]) => `${[`${subject}:`, ...names].join(' ')}\n`).join('');
  await expect(text).toMatchFileSnapshot('surface.txt');
});
