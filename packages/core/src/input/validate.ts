import * as z from 'zod';
import { toDotPath } from 'zod/v4/core';
import { InvalidInputError } from '../errors.ts';
import { suggest } from './suggest.ts';

const MAX_ISSUES_SHOWN = 5;

export function explain(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys' && issue.inst instanceof z.ZodObject) {
    const known = Object.keys(issue.inst.shape);
    return issue.keys.map((key) => `unknown key "${key}". ${suggest(key, known)}`).join(' ');
  }
  if (issue.code === 'invalid_value' && typeof issue.input === 'string') {
    return `unknown value "${issue.input}". ${suggest(issue.input, issue.values.map(String))}`;
  }
  if (issue.code === 'invalid_union' && issue.discriminator && Array.isArray(issue.options)) {
    const given = (issue.input as Record<string, unknown>)[issue.discriminator];
    const known = issue.options.filter((option) => typeof option === 'string');
    if (typeof given === 'string') return `unknown value "${given}". ${suggest(given, known)}`;
  }
  if (issue.code === 'invalid_key') return issue.issues[0]?.message;
  if (issue.code === 'invalid_type' && issue.input === undefined) {
    return `missing. Add it, as ${/^[aeiou]/.test(issue.expected) ? 'an' : 'a'} ${issue.expected.replace('record', 'map')}.`;
  }
  return undefined;
}

/** Checks outside input, and on a fault names the file and each field, as `label` spells its path. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  name: string,
  label = (path: string): string => path,
): z.output<Schema> {
  const result = schema.safeParse(value, { error: explain });
  if (result.success) return result.data;
  const faults = result.error.issues.slice(0, MAX_ISSUES_SHOWN).map(({ path, message }) => {
    return [name, label(toDotPath(path)), message].filter(Boolean).join(': ');
  });
  throw new InvalidInputError(faults.join('\n'), { cause: result.error });
}
