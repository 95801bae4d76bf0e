import { expect, test } from 'vitest';
import { decodeOrGuess } from './code-pages.ts';

/** By the decoder's own tables, one or two bytes to a letter. */
function encoder(label) {
  const decoder = new TextDecoder(label);
  const singles = Array.from({ length: 256 }, (_, byte) => [byte]);
  const pairs = label.startsWith('windows')
    ? []
    : singles.slice(0x81).flatMap(([lead]) => singles.slice(0x40).map(([trail]) => [lead, trail]));
  const codes = new Map(
    [...pairs.reverse(), ...singles].map((bytes) => [decoder.decode(Uint8Array.from(bytes)), bytes]),
  );
  return (text) => Uint8Array.from([...text].flatMap((letter) => codes.get(letter)));
}

test.each([
  ['windows-1251', 'Windows-1251', ['Ліс', 'Біла Церква', 'поле №3', 'СТОВ «Зоря»', 'Pіпак']],
  ['windows-1252', 'Windows-1252', ['Öhringen', 'São João', 'Côte à côte', 'Straße', 'Peñón']],
  ['shift_jis', 'Shift-JIS', ['水田', 'みかん畑', '十勝ファーム']],
  ['gbk', 'GBK', ['小麦', '黑龙江一号田', '玉米地']],
])('names in %s are read, together and each alone', (label, encoding, names) => {
  const texts = [names.join(' '), ...names].map((name) => `plot;lai\n${name};1,5\n`);
  expect(texts.map(encoder(label)).map((bytes) => decodeOrGuess(bytes, 'table'))).toEqual(
    texts.map((text) => ({ text, encoding })),
  );
});

test('a stray byte in UTF-8 spoils only itself, and Unicode is no guess', () => {
  const bytes = Buffer.concat([Buffer.from('Київ;1\nplot'), Buffer.of(0xa0), Buffer.from('7;2')]);
  expect(decodeOrGuess(bytes, 'table')).toEqual({ text: 'Київ;1\nplot\ufffd7;2', encoding: 'UTF-8 with 1 stray byte' });
  expect(decodeOrGuess(Buffer.from('Київ'), 'table')).toEqual({ text: 'Київ' });
});
