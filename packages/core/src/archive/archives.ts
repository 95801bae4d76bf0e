import { newCache } from '../cache.ts';
import { NotFoundError, SourceChangedError } from '../errors.ts';
import { HEAD_BYTES } from '../input/file-kind.ts';
import { isLocal, type MemberHref, percentDecoded } from '../storage/href.ts';
import { withoutSecrets } from '../storage/http.ts';
import { bufferFor, type Reader, type ReadOptions, type ReadResult } from '../storage/storage.ts';
import type { Content } from './content.ts';
import { type Archive, openArchive } from './open.ts';

const ARCHIVES_KEPT = 64;
const MEMBERS_KEPT = 1024;

interface OpenArchive {
  members: Archive;
  /** Its members have it too. */
  version: string | undefined;
}

/** Reads the files in archives, through the reader of the archives themselves and so under its rules. */
export class Archives {
  readonly #reader: Reader;
  readonly #room: number | undefined;
  readonly #archives = newCache<OpenArchive>(ARCHIVES_KEPT);
  readonly #members = newCache<Content>(MEMBERS_KEPT);

  /** `room` is the most that may be unpacked of one archive. */
  constructor(reader: Reader, room?: number) {
    this.#reader = reader;
    this.#room = room;
  }

  /** Gives the same object for as long as the archive is the same. */
  async list(href: string): Promise<Archive> {
    return (await this.#open(href)).members;
  }

  async read({ archive, path }: MemberHref, options: ReadOptions): Promise<ReadResult> {
    const { members, version } = await this.#open(archive, options.version);
    const name = withoutSecrets(archive);
    const open = members.get(path) ?? members.get(percentDecoded(path));
    if (!open) throw new NotFoundError(`${name} does not hold ${path}. Check the archive, or download it again.`);
    const { size, read } = await this.#members(`${version} ${archive} ${path}`, open);

    const { offset, length: wanted } = options.range ?? { offset: 0, length: size };
    const length = Math.max(0, Math.min(wanted, size - offset));
    const into = bufferFor(`${name}: ${path}`, length, options);
    return { bytes: length > 0 ? await read({ offset, length }, { ...options, into }) : into, size, version };
  }

  /** Unless the caller knows the version, the file is asked, since it may have been replaced. */
  async #open(href: string, known?: string): Promise<OpenArchive> {
    const readHead = (): Promise<ReadResult> =>
      this.#reader.read(href, { range: { offset: 0, length: HEAD_BYTES }, version: known });
    const fresh = known === undefined ? await readHead() : undefined;
    const version = known ?? fresh?.version;
    const key = `${version} ${href}`;
    return this.#archives(key, async () => {
      const { bytes: head, size } = fresh ?? (await readHead());
      const name = withoutSecrets(href);
      const read: Content['read'] = async (range, options) => {
        const { bytes } = await this.#reader.read(href, { ...options, range, version });
        if (bytes.length < range.length) throw new SourceChangedError(name);
        return bytes;
      };
      const file = { name, key: `${size} ${key}`, head, size, read, isLocal: isLocal(href), room: this.#room };
      return { members: await openArchive(file), version };
    });
  }
}
