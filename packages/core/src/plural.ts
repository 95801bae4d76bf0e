/** As in "3 scenes". */
export function counted(amount: number, noun: string): string {
  // Loading the locale's data takes 25 ms, which a run of one scene can spare.
  return `${amount < 1000 ? amount : amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}

const NAMES_SHOWN = 5;

/** The first few, however many there are. */
export function briefList(names: readonly string[]): string {
  return `${names.slice(0, NAMES_SHOWN).join(', ')}${names.length > NAMES_SHOWN ? '…' : ''}`;
}
