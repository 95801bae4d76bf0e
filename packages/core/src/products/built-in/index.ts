import type { ProductDefinition } from '../definition.ts';
import { COMMON_INDICES } from './common-indices.ts';
import { INDICES } from './indices.ts';
import { LEAF } from './leaf.ts';
import { LIDAR } from './lidar.ts';
import { MOISTURE } from './moisture.ts';
import { PRODUCTIVITY } from './productivity.ts';
import { RED_EDGE } from './red-edge.ts';
import { SNAP_PRODUCTS } from './snap.ts';
import { TEMPERATURE } from './temperature.ts';

/** By family, each of which has a page under docs/methods. */
export const FAMILIES: Readonly<Record<string, readonly ProductDefinition[]>> = {
  indices: [...INDICES, ...COMMON_INDICES],
  leaves: [...LEAF, ...Object.values(SNAP_PRODUCTS)],
  quality: RED_EDGE,
  productivity: PRODUCTIVITY,
  temperature: TEMPERATURE,
  moisture: MOISTURE,
  lidar: LIDAR,
};

export const BUILT_IN_PRODUCTS: readonly ProductDefinition[] = Object.values(FAMILIES).flat();
