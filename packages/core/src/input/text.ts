import { errorMessage, InvalidInputError } from '../errors.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { fileKind, HEAD_BYTES, isBinary, wrongKind } from './file-kind.ts';

const CHECK_FILE = 'Check that this is the right file.';
/** Text has no control characters below this one. */
const TAB = 9;

/** Our formats all have ASCII characters near their start, so UTF-16 shows itself even without a byte-order mark. */
function detectEncoding(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const zero = bytes.subarray(0, 256).indexOf(0);
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (zero >= 0) return zero % 2 === 1 ? 'utf-16le' : 'utf-16be';
  return 'utf-8';
}

function notText(name: string, cause: unknown): InvalidInputError {
  return new InvalidInputError(`${name} is not UTF-8 or UTF-16 text. If it is a text file, save it as UTF-8.`, {
    cause,
  });
}

/** Drops a byte-order mark, and takes no code page. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const kind = fileKind(bytes);
  if (kind && isBinary(kind)) throw wrongKind(name, kind, 'text', CHECK_FILE);
  try {
    return new TextDecoder(detectEncoding(bytes), { fatal: true }).decode(bytes);
  } catch (cause) {
    if (bytes.some((byte) => byte > 0 && byte < TAB) && detectEncoding(bytes.subarray(0, 2)) === 'utf-8')
      throw new InvalidInputError(`${name} is a binary file of an unknown kind, or is damaged. ${CHECK_FILE}`, {
        cause,
      });
    throw notText(name, cause);
  }
}

/** As `decodeText`, for a file that is read in pieces. */
export async function* decodePieces(
  pieces: AsyncIterable<Uint8Array>,
  name: string,
): AsyncGenerator<string, undefined> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  const decode = (bytes: Uint8Array): string => {
    decoder ??= new TextDecoder(detectEncoding(bytes), { fatal: true });
    try {
      return decoder.decode(bytes, { stream: true });
    } catch (cause) {
      throw notText(name, cause);
    }
  };
  for await (const bytes of pieces) yield decode(bytes);
}

function nestingDepth(text: string): number {
  let [depth, deepest, inString] = [0, 0, false];
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (inString) {
      if (character === '\\') i++;
      else inString = character !== '"';
    } else if (character === '"') inString = true;
    else if (character === '[' || character === '{') deepest = Math.max(deepest, ++depth);
    else if (character === ']' || character === '}') depth--;
  }
  return deepest;
}

export function parseJson(text: string, name: string): unknown {
  if (text.trim() === '') throw new InvalidInputError(`${name} is empty. It should hold JSON.`);
  enforceLimit(`${name}: depth of nesting`, nestingDepth(text), LIMITS.jsonDepth, 'Flatten the JSON.');
  try {
    return JSON.parse(text);
  } catch (cause) {
    const kind = fileKind(Buffer.from(text.slice(0, HEAD_BYTES)));
    if (kind) throw wrongKind(name, kind, 'JSON', CHECK_FILE);
    const reason = errorMessage(cause).replace(/ at position (\d+).*/s, (_, position: string) => {
      return ` on line ${text.slice(0, Number(position)).split('\n').length}`;
    });
    throw new InvalidInputError(`${name} is not valid JSON: ${reason.replace(/\s+/g, ' ')}. Correct it there.`, {
      cause,
    });
  }
}

export function decodeJson(bytes: Uint8Array, name: string): unknown {
  return parseJson(decodeText(bytes, name), name);
}
