// A model that is fitted on a product holds only while that product is made in the same way.

import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { fingerprint } from '../fingerprint.ts';
import type { Knots } from '../formula/curve.ts';
import { parameters } from '../formula/schemas.ts';

/** By product: its parameters, and a hash of its own model if it had one. */
export const basisSchema = z.record(z.string(), z.object({ parameters, model: z.string().optional() }));

type Parameters = Readonly<Record<string, number | Knots>>;
export type Basis = Record<string, { parameters: Parameters; model?: string | undefined }>;

/** As a definition has it, or a published asset. */
interface Method {
  parameters?: Parameters | undefined;
  model?: { inputs: unknown; formula: string; parameters: unknown } | undefined;
}

export function productBasis({ parameters = {}, model }: Method): Basis[string] {
  return { parameters, model: model && fingerprint([model.inputs, model.formula, model.parameters]) };
}

/** To follow the product's name. Nothing, if it is unchanged. A parameter that only one of the two has is no change. */
export function describeChange(fitted: Basis[string], method: Method): string | undefined {
  const now = productBasis(method);
  if (fitted.model !== now.model)
    return fitted.model ? 'as calibrated by a model that it lacks here' : 'uncalibrated, and here it has a model';
  const [name, value] =
    Object.entries(fitted.parameters).find(
      ([key, was]) => Object.hasOwn(now.parameters, key) && !isDeepStrictEqual(was, now.parameters[key]),
    ) ?? [];
  return name && `with ${name} = ${JSON.stringify(value)}, and here that is ${JSON.stringify(now.parameters[name])}`;
}
