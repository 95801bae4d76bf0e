import { at, groupBy } from '@verdigrid/core/arrays';
import { dayAfter, type Interval } from '@verdigrid/core/days';
import { LONGEST_NDVI_GAP_DAYS, waterRows, weatherPlace } from '@verdigrid/methods/water/balance';
import type { WaterDay, WaterRow } from '@verdigrid/methods/water/water-row';
import type { Outlines } from '@verdigrid/operations/zones/store';
import { type Rows, type ZoneHistory, zonePlaces } from './history.ts';

/** One zone's days, or else the last day that has both rain and evapotranspiration, for each zone. */
export async function readWater(
  history: ZoneHistory,
  outlines: Outlines,
  interval: Interval,
  only?: string,
): Promise<Rows<WaterRow>> {
  const boxes = zonePlaces(outlines);
  const zones = outlines.features.flatMap(({ id, properties: { name } }) => {
    const bbox = boxes.get(id);
    return bbox && (only ?? id) === id ? { id, name, bbox, place: weatherPlace(bbox) } : [];
  });
  const isWhole = ({ rain, eto }: WaterDay): boolean => rain !== null && eto !== null;
  const byPlace = new Map<string, WaterDay[]>();
  for (const [key, near] of groupBy(zones, ({ place }) => place.join())) {
    const days = await history.waterDays(outlines.name, at(near, 0).place, interval);
    byPlace.set(key, only === undefined ? (days.some(isWhole) ? days.filter(isWhole) : days).slice(-1) : days);
  }

  const dates = [...byPlace.values()].flatMap((days) => days.map(({ date }) => date)).sort();
  const [first, last] = [dates[0], dates.at(-1)];
  if (!first || !last) return { rows: [], truncated: false };
  const around = { from: dayAfter(first, -LONGEST_NDVI_GAP_DAYS), to: dayAfter(last, LONGEST_NDVI_GAP_DAYS) };
  const { rows: measured, truncated } = await history.rows(outlines, 'ndvi', undefined, around, only);
  const ndvi = groupBy(measured, ({ zone }) => zone);
  const rows = zones.flatMap((zone) => waterRows(zone, byPlace.get(zone.place.join()) ?? [], ndvi.get(zone.id) ?? []));
  return { rows, truncated };
}
