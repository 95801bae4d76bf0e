// What a satellite would see of the landscape.
import { cloudAt, type Ground } from './landscape.ts';
import { mix, random } from './noise.ts';

export const SPECTRUM = ['blue', 'green', 'red', 'nir', 'swir16', 'swir22'] as const;

const LEAVES = [0.022, 0.055, 0.025, 0.46, 0.17, 0.07];
const SOIL = { reflectance: [0.085, 0.115, 0.15, 0.21, 0.33, 0.29], celsius: 40 };
const BUILT = { reflectance: [0.14, 0.15, 0.17, 0.21, 0.25, 0.23], celsius: 44 };
const WATER = { reflectance: [0.035, 0.05, 0.03, 0.015, 0.008, 0.006], celsius: 21 };
/** How much wet soil darkens in each band. */
const DARKENING = [0.3, 0.3, 0.3, 0.3, 0.6, 0.7];
const SHADOW_SHIFT = { x: 260, y: 420 };

export interface Observation {
  ground: Ground;
  sky: 'clear' | 'cloud' | 'shadow';
  /** In the order of SPECTRUM. */
  reflectance: number[];
  kelvin: number;
}

/** `weather` seeds the clouds. */
export function observe(ground: Ground, x: number, y: number, weather: number): Observation {
  const { surface, leaves, isWooded, moisture } = ground;
  const cloud = cloudAt(x, y, weather);
  const shadow = cloudAt(x + SHADOW_SHIFT.x, y + SHADOW_SHIFT.y, weather);

  const bare = surface === 'soil' ? SOIL : surface === 'built' ? BUILT : WATER;
  const wetness = surface === 'soil' ? moisture : 0;
  const reflectance = bare.reflectance.slice();
  for (let band = 0; band < reflectance.length; band++) {
    const wetted = (reflectance[band] ?? 0) * (1 - wetness * (DARKENING[band] ?? 0));
    const clear = mix(wetted, (LEAVES[band] ?? 0) * (isWooded ? 0.7 : 1), leaves);
    reflectance[band] = mix(clear * (1 - 0.65 * shadow), 0.6, cloud) + 0.006 * (random(x, y, weather + band) - 0.5);
  }
  const celsius = mix(bare.celsius - 10 * wetness, isWooded ? 23 : 26, leaves);
  return {
    ground,
    sky: cloud > 0 ? 'cloud' : shadow > 0 ? 'shadow' : 'clear',
    reflectance,
    kelvin: 273.15 + mix(celsius, 5, cloud),
  };
}
