// A synthetic scene of three strips of cover, each 100 m wide, and polygons to train on them.
import { sentinelScene, texture } from './scenes.ts';
import { plot, zonesFile } from './zones.ts';

/** Red and nir, as stored. */
export const [BARE, PINE, WHEAT] = [
  [3000, 3500],
  [1300, 3000],
  [2000, 5500],
];

export function strips(covers, fields, scl = 4) {
  const band = (index) => (x, y) =>
    covers[Math.floor(x / 10)][index] + texture(-40, 40, index + (fields ? 2 : 0))(x, y);
  return sentinelScene({
    width: 30,
    bands: { red: band(0), nir: band(1), scl: { metres: 20, value: scl } },
    ...fields,
  });
}

export const TRAINING = zonesFile(
  ['Sand', 'Хвойний ліс', 'Пшениця'].flatMap((name, strip) =>
    [0, 100, 200].map((top) => [
      { class: top === 100 ? name.toUpperCase() : name },
      plot(100 * strip, top, 100 * strip + 100, top + 100),
    ]),
  ),
);
