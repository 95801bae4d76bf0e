import { namesOutlines } from '@verdigrid/core/outlines/files';

/**
 * `--zones a.shp b.shp`, as a shell's pattern gives it, becomes `--zones a.shp --zones b.shp`.
 * A scene or a catalog may follow the flag too, so only files of outlines are taken.
 */
export function repeatOutlineFlags(words: readonly string[], flags: readonly string[]): string[] {
  let flag: string | undefined;
  return words.flatMap((word, index) => {
    if (word.startsWith('-')) flag = flags.find((name) => name === word.split('=')[0]);
    else if (flag && words[index - 1] !== flag) {
      if (namesOutlines(word)) return [flag, word];
      flag = undefined;
    }
    return [word];
  });
}
