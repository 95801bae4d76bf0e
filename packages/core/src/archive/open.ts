// A zip, a tar or a tar.gz, as a set of files that can be read by range.

import { constants, crc32, createGunzip, createInflateRaw, gunzipSync } from 'node:zlib';
import { sum } from '../arrays.ts';
import { InvalidInputError } from '../errors.ts';
import { fileKind, wrongKind } from '../input/file-kind.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { CHUNK_BYTES, type Content, chunks, inflated, parse, slice, unpacked } from './content.ts';
import { damaged, enforceUnpackedSize, UNPACK_IT } from './member.ts';
import { listTar } from './tar.ts';
import { findZipData, listZip, STORED, verifyMember, type ZipMember } from './zip.ts';

/** Holds all the bands of a few scenes. */
const USUAL_ROOM = 4 * 2 ** 30;
/** A checksum takes the whole member, which is quick from a disk, and would undo a remote file's ranges. */
const LARGEST_VERIFIED = { local: 256 * 2 ** 20, remote: 2 ** 18 };

export interface ArchiveFile extends Content {
  /** For messages. */
  name: string;
  /** Differs whenever the content does. */
  key: string;
  head: Uint8Array;
  isLocal: boolean;
  /** The most that may be unpacked, where the disk is small. */
  room: number | undefined;
}

/** By path, a way to open each file. */
export type Archive = ReadonlyMap<string, () => Promise<Content>>;

function enforceRoom({ name, room = LIMITS.archiveBytes }: ArchiveFile, bytes: number): void {
  const remedy = 'Send it as a plain tar or a zip without compression, or run it with the command.';
  enforceLimit(`${name}: bytes that the service would have to unpack`, bytes, room, remedy);
}

async function* verified(
  member: ZipMember,
  parts: AsyncIterable<Uint8Array>,
  name: string,
): AsyncGenerator<Uint8Array> {
  let [length, crc] = [0, 0];
  for await (const part of parts) {
    length += part.length;
    if (length > member.size) break;
    crc = crc32(part, crc);
    yield part;
  }
  verifyMember(member, length, crc, name);
}

async function openZipMember(zip: ArchiveFile, member: ZipMember): Promise<Content> {
  const { name, key, room = USUAL_ROOM } = zip;
  const start = await parse(zip, findZipData(member, name));
  if (start + member.zip.packedSize > zip.size) throw damaged(name, `${member.path} runs past the end of the zip`);
  const packed = slice(zip, start, member.zip.packedSize);
  if (member.zip.method !== STORED) {
    const inflate = (): AsyncIterable<Uint8Array> =>
      inflated(packed, createInflateRaw({ chunkSize: CHUNK_BYTES }), name, `${member.path} does not inflate`);
    return unpacked({ key: `${key} ${start}`, room, chunks: () => verified(member, inflate(), name) });
  }
  if (member.size <= LARGEST_VERIFIED[zip.isLocal ? 'local' : 'remote'])
    for await (const _ of verified(member, chunks(packed), name));
  return packed;
}

async function openZip(zip: ArchiveFile): Promise<Archive> {
  const members = await parse(zip, listZip(zip.size, zip.name));
  enforceRoom(zip, sum(members.map((member) => (member.zip.method === STORED ? 0 : member.size))));
  return new Map(members.map((member) => [member.path, () => openZipMember(zip, member)]));
}

async function openTar(tar: Content, name: string): Promise<Archive> {
  const members = await parse(tar, listTar(tar.size, name));
  return new Map(members.map(({ path, offset, size }) => [path, async () => slice(tar, offset, size)]));
}

/** A gzip does not state its size reliably, so the limits are held as it grows. */
async function* gunzipped(gzip: ArchiveFile): AsyncGenerator<Uint8Array> {
  const inflater = createGunzip({ chunkSize: CHUNK_BYTES });
  let length = 0;
  for await (const part of inflated(gzip, inflater, gzip.name, 'it is a gzip file that does not inflate')) {
    length += part.length;
    enforceUnpackedSize(gzip.name, length, inflater.bytesWritten);
    enforceRoom(gzip, length);
    yield part;
  }
}

/** False only where enough of its start inflates to tell. */
function mayHoldTar({ head, size }: ArchiveFile): boolean {
  try {
    const start = gunzipSync(head, size > head.length ? { finishFlush: constants.Z_SYNC_FLUSH } : {});
    return fileKind(start) === 'tar' || (start.length < 512 && size > head.length);
  } catch {
    return true;
  }
}

async function openGzip(gzip: ArchiveFile): Promise<Archive> {
  const { name, key, room = USUAL_ROOM } = gzip;
  if (!mayHoldTar(gzip))
    throw new InvalidInputError(`${name} is a gzip file that holds no tar. Unpack it, and give what it holds.`);
  // Imagery hardly shrinks, so a file that is too large is known before it is fetched.
  enforceRoom(gzip, gzip.size);
  return openTar(await unpacked({ key, room, chunks: () => gunzipped(gzip) }), name);
}

export async function openArchive(file: ArchiveFile): Promise<Archive> {
  enforceUnpackedSize(file.name, file.size, file.size);
  const kind = fileKind(file.head);
  if (kind === 'zip') return openZip(file);
  if (kind === 'tar') return openTar(file, file.name);
  if (kind === 'gzip') return openGzip(file);
  if (kind) throw wrongKind(file.name, kind, 'a zip or a tar', UNPACK_IT);
  throw damaged(file.name, file.size === 0 ? 'it is empty' : 'it starts as neither a zip nor a tar');
}
