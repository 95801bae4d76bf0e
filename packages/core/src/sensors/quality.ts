import type { Masks, QualityRule } from './scene.ts';

export type ByMask<T> = Partial<Record<keyof Masks, T>>;

/** The entries for what the user has masked, or with `masked` false, for what they have not. */
export function chosen<T>(entries: ByMask<T>, masks: Masks, masked = true): T[] {
  return Object.entries(entries).flatMap(([name, entry]) => (masks[name as keyof Masks] === masked ? [entry] : []));
}

/** For a layer in which each bit flags one condition. */
export function bitMaskRule(
  band: string,
  { always = 0, maskable, water }: { always?: number; maskable: ByMask<number>; water: number },
  masks: Masks,
): QualityRule {
  const bits = chosen(maskable, masks).reduce((all, more) => all | more, always);
  return { clear: `bitand(${band}, ${bits}) == 0`, water: `bitand(${band}, ${water}) / ${water}` };
}
