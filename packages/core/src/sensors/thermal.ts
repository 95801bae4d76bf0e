// A scene's thermal bands, with the atmosphere that the config gives for them.
import { InvalidInputError } from '../errors.ts';
import type { Scene } from './scene.ts';

/** For wavelengths in µm, and radiances in W/(m² sr µm). */
const PLANCK = { first: 1.191042e8, second: 14_387.77 };
const ASTER_CURVE = [0.994, 0.687, 0.737];
const TOO_FEW_BANDS = 'the scene has fewer than two bands of thermal radiance';
const TWO_BANDS = 'Two thermal bands constrain emissivity weakly: lst-tes can be several kelvin off.';

/** One value, or one for each thermal band. Radiances are in W/(m² sr µm). */
export type Atmosphere = Record<'upwelling' | 'downwelling' | 'transmittance', number | number[]>;

/** Planck's law for one wavelength, in the form that Landsat publishes: radiance = k1 / (exp(k2 / kelvin) - 1). */
export function thermalConstants(microns: number): { k1: number; k2: number } {
  return { k1: PLANCK.first / microns ** 5, k2: PLANCK.second / microns };
}

/** The user's values stand in only for a scene that has radiance and no atmosphere of its own. */
export function withAtmosphere(scene: Scene, atmosphere: Atmosphere | undefined): Scene {
  const { thermal = { bands: [] }, bands } = scene;
  const lacking = (reason: string): Scene => ({ ...scene, absences: new Map(scene.absences).set('thermal', reason) });
  if (!atmosphere || !bands.has('trad') || ['atran', 'lwir11'].some((name) => bands.has(name)))
    return lacking(thermal.bands.length > 1 ? 'it needs "atmosphere" in the config' : TOO_FEW_BANDS);

  const bandAtmosphere = (band: number): number[] =>
    [atmosphere.upwelling, atmosphere.downwelling, atmosphere.transmittance].map((given) => {
      const value = typeof given === 'number' ? given : given[band];
      if (value !== undefined) return value;
      throw new InvalidInputError(
        `atmosphere: ${scene.id} has ${thermal.bands.length} thermal bands. Give a value for each.`,
      );
    });
  const [up, down, through] = bandAtmosphere(0);
  const { upwelling, downwelling, transmittance } = atmosphere;
  const corrected = {
    ...scene,
    derived: new Map([...scene.derived, ['urad', String(up)], ['drad', String(down)], ['atran', String(through)]]),
    decisions: [
      ...scene.decisions,
      `Atmosphere from the config: upwelling ${upwelling}, downwelling ${downwelling}, transmittance ${transmittance}.`,
    ],
    absences: new Map([['thermal', TOO_FEW_BANDS]]),
  };
  if (thermal.bands.length < 2) return corrected;

  const perBand = thermal.bands.flatMap(({ name, k1, k2 }, band) => {
    const [path, sky, clearness] = bandAtmosphere(band);
    return [k1, k2, `(${name} - ${path}) / ${clearness}`, sky];
  });
  const doubts = [
    thermal.bands.length === 2 && TWO_BANDS,
    !thermal.curve && "ASTER's emissivity curve: the sensor's own is not known.",
    typeof transmittance === 'number' &&
      transmittance < 1 &&
      'One atmosphere for all thermal bands: the config gives no list.',
  ].filter(Boolean);
  return {
    ...corrected,
    stacks: new Map([['thermal', [...(thermal.curve ?? ASTER_CURVE), ...perBand].map(String)]]),
    assumptions: new Map(doubts.length > 0 ? [['thermal', doubts.join(' ')]] : []),
  };
}
