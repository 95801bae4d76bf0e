import { candidateFormulas } from '@verdigrid/core/products/definition';
import { chooseEncoding } from '@verdigrid/core/products/encoding';
import { loadSettings } from './load-settings.ts';
import type { SettingsOptions } from './options.ts';

export interface ProductInfo {
  id: string;
  title: string;
  description: string;
  /** Made unless other products are named. */
  default: boolean;
  formula: string;
  /** Tried in turn where a scene lacks a band of `formula`. */
  fallbacks: string[];
  parameters: Record<string, number | readonly (readonly [number, number])[]>;
  /** Parameters that have no default. */
  required: string[];
  classes?: { value: number; title: string; colour: string }[] | undefined;
  unit?: string | undefined;
  range?: readonly [number, number] | undefined;
  /** value = stored × scale + offset. */
  encoding: { type: string; scale: number; offset: number };
  caveat?: string | undefined;
  limits: string;
  source: string;
}

/** The built-in products, with a config's parameters and formulas if one is given. */
export async function listProducts({ config }: Pick<SettingsOptions, 'config'> = {}): Promise<ProductInfo[]> {
  const { settings } = await loadSettings({ config });
  return settings.definitions.map((definition) => {
    const { id, title, description, parameters, unit, range, caveat, limits, source } = definition;
    const [formula = '', ...fallbacks] = candidateFormulas(definition);
    const { type, scale, offset } = chooseEncoding(definition);
    return structuredClone({
      id,
      title,
      description,
      default: settings.wanted.includes(definition),
      formula,
      fallbacks,
      parameters: { ...parameters },
      required: Object.keys(definition.required ?? {}).filter((name) => !Object.hasOwn(parameters ?? {}, name)),
      classes: definition.classes && [...definition.classes],
      unit,
      range,
      encoding: { type, scale, offset },
      caveat: caveat?.text,
      limits,
      source,
    });
  });
}
