import { RAMPS, type RampName } from '#core/products/ramps.ts';
import type { Layer } from '../catalog/layers.ts';
import type { Legend } from './types.ts';

export function legendOf({ definition }: Layer): Legend & { ramp: RampName } {
  const { id, title, description, unit = '', limits, ramp, display, classes, isPicture = false, caveat } = definition;
  return {
    id,
    title: caveat ? `${title} (${caveat.text})` : title,
    description,
    unit,
    limits,
    ramp,
    colours: RAMPS[ramp],
    stretch: display,
    classes,
    isPicture,
  };
}
