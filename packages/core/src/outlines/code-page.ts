// The encoding of a Shapefile's text.

import { isAscii } from 'node:buffer';
import { guessCodePage } from '../input/code-pages.ts';

const NEW_LINE = Buffer.from('\n');

/** By a DBF's language byte. 0x57 is left out: it means whatever code page the writer's Windows had. */
const LANGUAGE_CODE_PAGES: Readonly<Record<number, string>> = {
  3: '1252',
  19: '932',
  38: '866',
  77: '936',
  88: '1252',
  89: '1252',
  101: '866',
  125: '1255',
  126: '1256',
  200: '1250',
  201: '1251',
  202: '1254',
  203: '1253',
  204: '1257',
};
const LABELS: Readonly<Record<string, string>> = { 65001: 'utf-8', 866: 'ibm866', 932: 'shift_jis', 936: 'gbk' };

/** A .cpg may say "UTF-8", "1251", "ANSI 1251", "CP1251" or "88595". */
function knownEncoding(stated: string): string | undefined {
  const number = /^(?:ansi|oem|cp|windows)?[ _-]?(\d+)$/i.exec(stated)?.[1];
  const part = /^(?:iso)?[ _-]?8859[ _-]?(\d+)$/i.exec(stated)?.[1];
  try {
    return new TextDecoder(part ? `iso-8859-${part}` : number ? (LABELS[number] ?? `windows-${number}`) : stated)
      .encoding;
  } catch {
    return undefined;
  }
}

function isUtf8(text: Uint8Array): boolean {
  try {
    // A field's width may cut its last letter in two, which a stream forgives.
    return new TextDecoder('utf-8', { fatal: true }).decode(text, { stream: true }).length >= 0;
  } catch {
    return false;
  }
}

/** The .cpg outranks the language byte. `texts` are all that the table holds. */
export function chooseEncoding(
  cpg: string,
  languageByte: number,
  texts: readonly Uint8Array[],
): { encoding: string; isGuess: boolean } {
  const stated = knownEncoding(cpg);
  if (stated && stated !== 'utf-8') return { encoding: stated, isGuess: false };
  const foreign = texts.filter((text) => !isAscii(text));
  if (foreign.every(isUtf8)) return { encoding: 'utf-8', isGuess: false };
  const byLanguage = knownEncoding(LANGUAGE_CODE_PAGES[languageByte] ?? '');
  if (byLanguage) return { encoding: byLanguage, isGuess: false };
  const lines = Buffer.concat(foreign.flatMap((text) => [text, NEW_LINE]));
  return { encoding: stated ?? guessCodePage(lines).label, isGuess: true };
}
