export function commaList(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(',')
      .map((part) => part.trim())
      .filter(Boolean),
  ];
}

/** What is no number becomes NaN, for the option's own check to name. */
export function toNumber(text: string): number {
  return text.trim() === '' ? Number.NaN : Number(text);
}

export function numberList(text: string): number[] {
  return text.split(',').map(toNumber);
}
