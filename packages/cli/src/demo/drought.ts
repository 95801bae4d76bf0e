// Invented districts, and a config that watches them for drought.
import { openProjection } from '@verdigrid/core/geo/crs';
import type { Point } from '@verdigrid/core/geo/polygons';
import { writeDocument } from '@verdigrid/core/storage/documents';
import { FolderStorage } from '@verdigrid/core/storage/folder';
import { LANDSCAPE_METRES } from './landscape.ts';
import { random } from './noise.ts';
import { CRS, gridAt } from './place.ts';

const NAMES = ['North-west', 'North', 'North-east', 'West', 'Centre', 'East', 'South-west', 'South', 'South-east'];
/** A district's corners and the middles of its sides, in halves of its width. */
const OUTLINE = [
  [0, 0],
  [0, 1],
  [0, 2],
  [1, 2],
  [2, 2],
  [2, 1],
  [2, 0],
  [1, 0],
  [0, 0],
] as const;
const HALVES = 6;

const CONFIG = {
  monitor: {
    series: [{ analysis: 'vci' }],
    zones: { districts: { file: 'districts.geojson', products: ['ndvi', 'lst'] } },
    alerts: { drought: { zones: 'districts', product: 'vci', below: 30, share: 0.25, withinDays: 36_500 } },
  },
};

/** Gives the config's path. */
export async function writeDroughtWatch(path: string): Promise<string> {
  const { toLonLat } = await openProjection(CRS, 'the demo');
  const { originX, originY } = gridAt(LANDSCAPE_METRES);
  const borderPoint = (column: number, row: number): Point => {
    const metres = (line: number, seed: number): number =>
      ((line + (line % HALVES && 0.7 * (random(column, row, seed) - 0.5))) * LANDSCAPE_METRES) / HALVES;
    return toLonLat([originX + metres(column, 1), originY - metres(row, 2)]);
  };
  const features = NAMES.map((name, index) => {
    const ring = OUTLINE.map(([x, y]) => borderPoint(2 * (index % 3) + x, 2 * Math.floor(index / 3) + y));
    return { type: 'Feature', properties: { name }, geometry: { type: 'Polygon', coordinates: [ring] } };
  });
  const folder = new FolderStorage(path);
  await writeDocument(folder, 'districts.geojson', { type: 'FeatureCollection', features });
  await writeDocument(folder, 'verdigrid.json', CONFIG);
  return folder.locate('verdigrid.json');
}
