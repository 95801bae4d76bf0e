// An option is a zod schema with a description. All that a command line or a table needs is read from the two.

import * as z from 'zod';
import { commaList, toNumber } from './from-text.ts';

interface Presentation {
  /** What stands for its value in the help, such as "file". A toggle has none. */
  placeholder?: string;
  isPositional?: boolean;
  /** It takes several files of outlines: after one flag, or with the flag repeated. */
  takesOutlines?: boolean;
  /** A heading that it shares with related options. */
  group?: string;
  /** How its default is shown, where the number itself would be long. */
  shownDefault?: string;
  /** Where it is typed in another way than its schema suggests. Whatever comes of it is checked by the schema. */
  fromText?(text: string): unknown;
}

export interface OptionInfo extends Presentation {
  /** In camel case, as the library takes it. */
  name: string;
  /** As the help shows it: `--drought-year <year>`, or `<input...>`. */
  syntax: string;
  /** With its default, if it has one. */
  description: string;
  isRequired: boolean;
  /** Of names. Giving it again on the command line adds to it. */
  isList: boolean;
  choices: string[] | undefined;
  fromText(text: string): unknown;
}

const presentations = z.registry<Presentation>();

/** Wrap the finished schema, after any `optional` or `default`. */
export function flag<Schema extends z.ZodType>(
  schema: Schema,
  placeholder: string | undefined,
  description: string,
  more: Presentation = {},
): Schema {
  const described = schema.describe(description);
  presentations.add(described, { placeholder, ...more });
  return described;
}

/** A placeholder that ends in "..." takes all the remaining arguments, as a list. */
export function argument<Schema extends z.ZodType>(schema: Schema, placeholder: string, description: string): Schema {
  return flag(schema, placeholder, description, { isPositional: true });
}

export function toggle(description: string): z.ZodOptional<z.ZodBoolean> {
  return flag(z.boolean().optional(), undefined, description);
}

/** `droughtYear` is `--drought-year`. */
export function flagName(option: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

function describeOption(name: string, schema: z.ZodType): OptionInfo {
  const presentation = presentations.get(schema) ?? {};
  const { type, items, enum: values, default: usual } = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  const { placeholder, isPositional, shownDefault = usual } = presentation;
  const isList = (items as { type?: string } | undefined)?.type === 'string';
  const isNumber = type === 'number' || type === 'integer';
  const value = `<${placeholder}>`;
  return {
    fromText: isList ? commaList : isNumber ? toNumber : (text) => text,
    ...presentation,
    name,
    syntax: isPositional ? value : [flagName(name), placeholder && value].filter(Boolean).join(' '),
    description: `${schema.description}${shownDefault === undefined ? '' : ` (default: ${shownDefault})`}`,
    isRequired: schema._zod.optin === undefined,
    isList,
    choices: isNumber ? undefined : values?.map(String),
  };
}

export function describeOptions(options: z.ZodObject): OptionInfo[] {
  return Object.entries(options.shape).map(([name, schema]) => describeOption(name, schema));
}

/** A description as the docs and the published types show it. */
export function asSentence(description: string): string {
  return `${description.replace(/^[a-z]/, (letter) => letter.toUpperCase())}.`;
}
