import type { Legend } from '@verdigrid/server/responses';
import { scaleLinear } from 'd3-scale';

/** The colour that the legend's ramp gives a value. */
export function colourScale({ colours, stretch }: Legend, [low, high] = stretch): (value: number) => string {
  const stops = colours.map((_, index) => low + ((high - low) * index) / (colours.length - 1));
  return scaleLinear(stops, colours).clamp(true);
}
