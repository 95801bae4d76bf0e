// How values are typed on a command line.

export function commaList(text: string): string[] {
  return text
    .split(',')
    .map((part) => part.trim())
    .filter(Boolean);
}

/** What is no number becomes NaN, for the option's own check to name. */
export function toNumber(text: string): number {
  return text.trim() === '' ? Number.NaN : Number(text);
}

export function numberList(text: string): number[] {
  return text.split(',').map(toNumber);
}

/** A comma within brackets belongs to its formula. */
export function formulaList(text: string): string[] {
  let depth = 0;
  const marked = text.replace(/[(),]/g, (sign) => {
    depth += Number(sign === '(') - Number(sign === ')');
    return sign === ',' && depth > 0 ? '\0' : sign;
  });
  return commaList(marked).map((part) => part.replaceAll('\0', ','));
}

/** As in 2018-2023. Other text is left for the option's own check to refuse. */
export function yearSpan(text: string): number[] | string {
  return /^(\d{4})\W(\d{4})$/.exec(text)?.slice(1).map(Number) ?? text;
}
