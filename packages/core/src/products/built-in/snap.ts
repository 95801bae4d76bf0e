// The weights are GPL, so these are empty until the config names SNAP's own files.
import { flagClasses, type ProductDefinition } from '../definition.ts';

const SHARED = {
  formula: 'clamp(network, least, greatest)',
  flags: {
    formula: '!is_in_domain + 2 * (network < least - tolerance || network > greatest + tolerance)',
    classes: flagClasses('In the domain', 'Bands outside the domain', 'Result out of range', 'Both'),
  },
  variants: { byPlatform: {}, otherwise: 'it needs "snapNetworks" in the config' },
  ramp: 'ylgn',
  landOnly: true,
  limits:
    'Sentinel-2 only. Trained on simulated, uniform canopies, so it underestimates clumped ones such as conifers.',
  source: "ESA SNAP's biophysical processor (Weiss and Baret)",
} as const;

/** By the names of SNAP's folders. */
export const SNAP_PRODUCTS = {
  LAI: {
    id: 'lai-snap',
    title: "Leaf area index by SNAP's network",
    description: 'Leaf area of any green canopy, from eight bands and the angles of the sun and the view.',
    unit: 'm²/m²',
    range: [0, 10],
    display: [0, 6],
    zonal: { totals: { leaf_area_ha: 1 } },
    ...SHARED,
  },
  FAPAR: {
    id: 'fapar-snap',
    title: "Absorbed fraction of light by SNAP's network",
    description: 'The share of the light for photosynthesis that the canopy takes in at the overpass.',
    range: [0, 1],
    ...SHARED,
  },
  FCOVER: {
    id: 'fcover-snap',
    title: "Green cover by SNAP's network",
    description: 'The share of the ground that green leaves cover, seen from straight above.',
    range: [0, 1],
    ...SHARED,
  },
} satisfies Record<string, ProductDefinition>;
