// Text that is not Unicode. Spreadsheets save CSV in the code page of their Windows, and do not say which.
// Detectors such as chardet need far more text than the few names in a table.
import { at, unique } from '../arrays.ts';
import { counted } from '../plural.ts';
import { fileKind, isBinary } from './file-kind.ts';
import { decodeText } from './text.ts';

interface GuessedText {
  text: string;
  /** For a message. */
  encoding: string;
}

interface CodePage {
  /** As TextDecoder knows it. */
  label: string;
  name: string;
  isPlausible(word: string): boolean;
}

const hasOrdinaryCase = (word: string): boolean => /^(\p{Lu}?\p{Ll}*|\p{Lu}+)$/u.test(word);
const countMatches = (word: string, pattern: RegExp): number => word.match(pattern)?.length ?? 0;

/** In order of preference. Each judges a word that has a letter beyond ASCII. */
const CODE_PAGES: readonly CodePage[] = [
  {
    label: 'windows-1251',
    name: 'Windows-1251',
    // A keyboard that was left unswitched mixes in letters that have the same shape in both alphabets.
    isPlausible: (word) =>
      hasOrdinaryCase(word) && /^[а-яёєіїґўaceiopxy]+$/i.test(word) && countMatches(word, /[a-z]/gi) < word.length / 2,
  },
  {
    label: 'windows-1252',
    name: 'Windows-1252',
    isPlausible: (word) => hasOrdinaryCase(word) && countMatches(word, /\P{ASCII}/gu) <= Math.max(2, word.length / 2),
  },
  // The bytes of other code pages turn into half-width kana, which real names hardly use.
  {
    label: 'shift_jis',
    name: 'Shift-JIS',
    isPlausible: (word) => /^[\w\u3005\u3040-\u30ff\u4e00-\u9fff]+$/.test(word),
  },
  { label: 'gbk', name: 'GBK', isPlausible: (word) => /^[\w\u4e00-\u9fff]+$/.test(word) },
];

/** Beyond ASCII, these may stand between words. Any other sign counts as part of one, and so against it. */
const WORD = /(?:\p{L}|[^\p{ASCII}\s°²³µ№«»–—’′″·×±])+/gu;
const WORDS_JUDGED = 2000;

function plausibility(text: string, isPlausible: (word: string) => boolean): number {
  const words = unique(text.match(WORD) ?? [])
    .filter((word) => /\P{ASCII}/u.test(word))
    .slice(0, WORDS_JUDGED);
  return words.length === 0 ? 1 : words.filter(isPlausible).length / words.length;
}

/** UTF-8 in which a few bytes of another code page were pasted. They become U+FFFD, and spoil nothing else. */
function asDamagedUtf8(bytes: Uint8Array): GuessedText | undefined {
  const text = new TextDecoder().decode(bytes);
  const [strays, others] = [countMatches(text, /\ufffd/g), countMatches(text, /[^\p{ASCII}\ufffd]/gu)];
  return others > 2 * strays ? { text, encoding: `UTF-8 with ${counted(strays, 'stray byte')}` } : undefined;
}

/** The one in which the words look most like words. */
export function guessCodePage(bytes: Uint8Array): CodePage {
  const scores = CODE_PAGES.map(({ label, isPlausible }) =>
    plausibility(new TextDecoder(label).decode(bytes), isPlausible),
  );
  return at(CODE_PAGES, scores.indexOf(Math.max(...scores)));
}

function guessText(bytes: Uint8Array): GuessedText {
  const { label, name } = guessCodePage(bytes);
  return { text: new TextDecoder(label).decode(bytes), encoding: name };
}

/** As `decodeText`, but it guesses a code page. It then gives the `encoding`, which the user must be told. */
export function decodeOrGuess(bytes: Uint8Array, name: string): { text: string; encoding?: string } {
  try {
    return { text: decodeText(bytes, name) };
  } catch (error) {
    const kind = fileKind(bytes);
    // No code page has a zero byte in its text.
    if (bytes.includes(0) || (kind && isBinary(kind))) throw error;
    return asDamagedUtf8(bytes) ?? guessText(bytes);
  }
}
