import type { ProductDefinition } from '../definition.ts';
import { INDICES } from './indices.ts';
import { LEAF } from './leaf.ts';
import { MOISTURE } from './moisture.ts';
import { TEMPERATURE } from './temperature.ts';

export const BUILT_IN_PRODUCTS: readonly ProductDefinition[] = [...INDICES, ...LEAF, ...TEMPERATURE, ...MOISTURE];
