// Products from the Awesome Spectral Indices catalogue.

import { readJsonFile } from '@verdigrid/core/input/files';
import { validate } from '@verdigrid/core/input/validate';
import type { ProductDefinition } from '@verdigrid/core/products/definition';
import * as z from 'zod';

const BANDS = new Map(
  Object.entries({
    A: 'coastal',
    B: 'blue',
    G1: 'green05',
    G: 'green',
    Y: 'yellow',
    R: 'red',
    RE1: 'rededge1',
    RE2: 'rededge2',
    RE3: 'rededge3',
    N: 'nir',
    N2: 'nir08',
    WV: 'nir09',
    S1: 'swir16',
    S2: 'swir22',
    T: 'lwir11',
    T1: 'lwir11',
    T2: 'lwir12',
    VV: 'vv',
    VH: 'vh',
    HH: 'hh',
    HV: 'hv',
    PAR: 'par',
  }),
);

const text = z.string().max(2000);
const catalogueSchema = z.object({
  SpectralIndices: z.record(
    z.string().regex(/^\w{1,60}$/, 'expected a short name of letters and digits'),
    z.object({ formula: z.string(), long_name: text, reference: text.default('') }),
  ),
});
const constantsSchema = z.record(z.string(), z.object({ default: z.number().nullable() }));

/** A kernel such as kNR is Gaussian, as wide as the mean of its two values: the choice of the kernel indices' authors. */
function translate(name: string): string {
  const [, band] = /^lambda(\w+)$/.exec(name) ?? [];
  if (band && BANDS.has(band)) return `${BANDS.get(band)}_nm`;
  const [a, b] = /^k([A-Z])([A-Z])$/.exec(name)?.slice(1).map(translate) ?? [];
  if (!a || !b) return BANDS.get(name) ?? name;
  return a === b ? '1' : `exp(-2 * ((${a} - ${b}) / (${a} + ${b})) ** 2)`;
}

const NAME = /(?<![\w.])[A-Za-z]\w*\b(?!\s*\()/g;

/** The prefix keeps them apart from our own products, some of which share a name and not a formula. */
export function loadSpectralIndices(file: string, constantsFile: string | undefined): ProductDefinition[] {
  const { SpectralIndices } = validate(catalogueSchema, readJsonFile(file), file);
  const constants = constantsFile ? validate(constantsSchema, readJsonFile(constantsFile), constantsFile) : {};
  const defaults = Object.entries(constants).flatMap(([name, { default: value }]) =>
    value === null ? [] : [[name, value] as const],
  );
  return Object.entries(SpectralIndices).map(([name, index]) => {
    const used = (index.formula.match(NAME) ?? []).flatMap((word) =>
      /^k[A-Z]{2}$/.test(word) ? [...word.slice(1)] : word,
    );
    const own = used.filter((word) => translate(word) === word);
    return {
      id: `asi-${name}`,
      title: index.long_name,
      description: `${name} of the Awesome Spectral Indices catalogue.`,
      formula: index.formula.replace(NAME, translate),
      parameters: Object.fromEntries(defaults.filter(([word]) => own.includes(word))),
      required: Object.fromEntries(own.map((word) => [word, 'number'])),
      ramp: 'viridis',
      limits: "See its source. Its constants are the catalogue's, which may not be its authors'.",
      source: index.reference,
    };
  });
}
