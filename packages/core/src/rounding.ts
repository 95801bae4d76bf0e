export function toSignificant(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** A share under 1 % keeps one digit, so that it does not read as none. */
export const percent = (share: number): string =>
  `${share < 0.01 ? toSignificant(100 * share, 1) : Math.round(100 * share)} %`;
