import { CorruptRasterError } from '../errors.ts';
import { withoutSecrets } from '../storage/http.ts';
import { type Reader, type ReadResult, readExactly } from '../storage/storage.ts';

/** Holds all the boxes and the main header of most files. */
const READ_AHEAD_BYTES = 32 * 1024;

export function corrupt(name: string, fault: string): CorruptRasterError {
  return new CorruptRasterError(`${name} is truncated or corrupt: ${fault}. Download it again.`);
}

/** Reads one version of a file from front to back, and keeps what the last request brought. */
export class FileCursor {
  /** For messages. */
  readonly name: string;
  readonly key: string;
  readonly size: number;
  readonly #reader: Reader;
  readonly #head: ReadResult;
  #held: { offset: number; bytes: Uint8Array };

  constructor(reader: Reader, key: string, head: ReadResult) {
    this.name = withoutSecrets(key);
    this.key = key;
    this.size = head.size;
    this.#reader = reader;
    this.#head = head;
    this.#held = { offset: 0, bytes: head.bytes };
  }

  async read(offset: number, length: number, ahead: number = READ_AHEAD_BYTES): Promise<Buffer> {
    if (offset + length > this.size) throw corrupt(this.name, `it has ${this.size} bytes and needs ${offset + length}`);
    if (offset < this.#held.offset || offset + length > this.#held.offset + this.#held.bytes.length) {
      const range = { offset, length: Math.min(length + ahead, this.size - offset) };
      this.#held = { offset, bytes: await readExactly(this.#reader, this.key, { range, version: this.#head.version }) };
    }
    const { buffer, byteOffset } = this.#held.bytes;
    return Buffer.from(buffer, byteOffset + offset - this.#held.offset, length);
  }

  /** Another cursor, to read elsewhere in the file at the same time. */
  fork(): FileCursor {
    return new FileCursor(this.#reader, this.key, this.#head);
  }
}
