// Where the invented landscape lies: south of Kyiv, in UTM zone 36.
import type { Grid } from '@verdigrid/core/geo/grid';
import { geoKeysOfEpsg } from '@verdigrid/core/tiff/geokeys';
import { LANDSCAPE_METRES } from './landscape.ts';

export const CRS = geoKeysOfEpsg(32636);

export function gridAt(metres: number): Grid {
  const side = LANDSCAPE_METRES / metres;
  return { width: side, height: side, originX: 315_000, originY: 5_535_000, pixelWidth: metres, pixelHeight: -metres };
}
