import { closest, distance } from 'fastest-levenshtein';

/** A sentence to follow "unknown name": the nearest known one, or else all of them. */
export function suggest(typed: string, known: readonly string[]): string {
  if (known.length === 0) return 'None is allowed here.';
  const lowered = known.map((name) => name.toLowerCase());
  const word = typed.slice(0, 100).toLowerCase();
  const nearest = closest(word, lowered);
  const isNear = distance(word, nearest) <= Math.max(2, nearest.length / 3);
  return isNear ? `Did you mean "${known[lowered.indexOf(nearest)]}"?` : `Choose from: ${known.join(', ')}.`;
}
