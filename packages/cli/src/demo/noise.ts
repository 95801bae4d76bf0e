// Seeded noise, so that the demo is the same on every machine.

/** From 0 to 1, unrelated for any two different arguments. */
export function random(x: number, y: number, seed: number): number {
  let state = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y + 0x9e37, 0x165667b1) ^ Math.imul(seed + 1, 0x2c1b3c6d);
  state = Math.imul(state ^ (state >>> 15), 0x85ebca6b);
  state = Math.imul(state ^ (state >>> 13), 0xc2b2ae35);
  return ((state ^ (state >>> 16)) >>> 0) / 2 ** 32;
}

export function mix(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}

export function smoothStep(from: number, to: number, value: number): number {
  const share = Math.min(1, Math.max(0, (value - from) / (to - from)));
  return share * share * (3 - 2 * share);
}

function smoothNoise(x: number, y: number, seed: number): number {
  const left = Math.floor(x);
  const top = Math.floor(y);
  const across = smoothStep(0, 1, x - left);
  const upper = mix(random(left, top, seed), random(left + 1, top, seed), across);
  const lower = mix(random(left, top + 1, seed), random(left + 1, top + 1, seed), across);
  return mix(upper, lower, smoothStep(0, 1, y - top));
}

/** From 0 to 1, in patches about `size` across with ragged edges. Where it must be under `least`, the edges are left out. */
export function patches(x: number, y: number, size: number, seed: number, least = 0): number {
  const broad = 0.6 * smoothNoise(x / size, y / size, seed);
  if (broad + 0.4 < least) return broad;
  return (
    broad +
    0.28 * smoothNoise((x * 2.3) / size, (y * 2.3) / size, seed + 1) +
    0.12 * smoothNoise((x * 7.1) / size, (y * 7.1) / size, seed + 2)
  );
}
