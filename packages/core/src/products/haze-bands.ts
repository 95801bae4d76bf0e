// A coarse copy of a scene's blue and red goes with whatever is made from it, so that haze can be told from the catalog.
import type { Scene } from '../sensors/scene.ts';
import type { ProductDefinition } from './definition.ts';

export const HAZE_COLOURS = ['blue', 'red'] as const;
export type HazeColour = (typeof HAZE_COLOURS)[number];

/** No product's id has an underscore. */
export const hazeBandId = (colour: HazeColour): string => `haze_${colour}`;

/** Apart from the band itself, so that a product can read that in full while this is read from an overview. */
const coarseName = (colour: HazeColour): string => `_coarse_${colour}`;

export const HAZE_BANDS: readonly ProductDefinition[] = HAZE_COLOURS.map((colour) => ({
  id: hazeBandId(colour),
  title: `Coarse ${colour} reflectance`,
  description: 'Tells which observations of a zone are hazy.',
  formula: coarseName(colour),
  range: [0, 1],
  precision: 0.001,
  ramp: 'viridis',
  isCoarse: true,
  limits: 'Its pixels are up to four times as wide as those of the band.',
  source: 'The scene',
}));

/** The same scene, if it lacks either colour or is a stack. */
export function withCoarseBands(scene: Scene): Scene {
  const coarse = HAZE_COLOURS.flatMap((colour) => {
    const band = scene.bands.get(colour);
    return band?.kind === 'reflectance' ? [[coarseName(colour), { ...band, isCoarse: true }] as const] : [];
  });
  if (scene.frame || coarse.length < HAZE_COLOURS.length) return scene;
  return { ...scene, bands: new Map([...scene.bands, ...coarse]) };
}
