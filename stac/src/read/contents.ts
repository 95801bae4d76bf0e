// Reads an input as what it is, whatever it is called. The code for downloads loads only when one is met.

import { collect } from '@verdigrid/core/async';
import { InvalidInputError, LimitError } from '@verdigrid/core/errors';
import { fileKind, HEAD_BYTES, wrongKind } from '@verdigrid/core/input/file-kind';
import { decodeText } from '@verdigrid/core/input/text';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import { hrefFileName, isLocal, resolveHref } from '@verdigrid/core/storage/href';
import type { Reader, ReadResult } from '@verdigrid/core/storage/storage';
import { type Contents, decodeContents } from './documents.ts';
import type { Found } from './downloads/find-scenes.ts';
import { isListed, presenceNear } from './folders.ts';
import { itemFromMtl, MTL_FILE } from './mtl.ts';
import { GIVE_A_SCENE } from './remedies.ts';

const LARGE_FILE = /\.(zip|tar|tgz|gz|tiff?|jp2|7z|rar|hdf|h5|nc)$/i;
const ARCHIVE_NAME = /\.(zip|tar|tgz|gz)$/i;

export type FileContents =
  | Contents
  /** An item that was made from a provider's own files. */
  | { kind: 'download'; item: object }
  | { kind: 'scenes'; scenes: Found[] };

/** A small file whole, or just the start of any other. A server of documents need not honour ranges. */
function readEnough(reader: Reader, href: string): Promise<ReadResult> {
  const readStart = (): Promise<ReadResult> => reader.read(href, { range: { offset: 0, length: HEAD_BYTES } });
  if (isLocal(href) || LARGE_FILE.test(hrefFileName(href))) return readStart();
  return reader.read(href, { limit: LIMITS.documentBytes }).catch((error: unknown) => {
    if (!(error instanceof LimitError)) throw error;
    return readStart().catch(() => reader.read(href, { limit: LIMITS.wholeFileBytes }));
  });
}

async function readArchive(reader: Reader, href: string, name: string): Promise<FileContents> {
  const { findScenes } = await import('./downloads/find-scenes.ts');
  return { kind: 'scenes', scenes: await collect(findScenes(reader, { href, name }, true)) };
}

async function readRaster(reader: Reader, href: string, name: string): Promise<FileContents> {
  const { findMetadata, itemFromRaster } = await import('./downloads/loose-files.ts');
  const metadata = await findMetadata(reader, href);
  if (metadata) return { kind: 'scenes', scenes: [{ href: metadata, name: `${name}: ${hrefFileName(metadata)}` }] };
  return { kind: 'download', item: await itemFromRaster(reader, href, name) };
}

async function readMetadata(reader: Reader, bytes: Uint8Array, href: string, name: string): Promise<object> {
  enforceLimit(`${name}: size in bytes`, bytes.length, LIMITS.documentBytes, 'Check that this is one scene.');
  const text = decodeText(bytes, name);
  if (/Level-\w+_User_Product/.test(text.slice(0, HEAD_BYTES))) {
    const { itemFromSafe } = await import('./downloads/safe.ts');
    return itemFromSafe(reader, text, href, name);
  }
  if (!MTL_FILE.test(href) && !text.includes('LANDSAT_METADATA_FILE')) {
    const remedy = href.includes('.SAFE') ? "Give the product's folder, or its MTD_MSIL2A.xml." : GIVE_A_SCENE;
    throw wrongKind(name, 'xml', "a scene's metadata", remedy);
  }
  // A provider's server has every band, and is not asked.
  const isPresent = isListed(href) ? await presenceNear(reader, href) : async () => true;
  return itemFromMtl(text, name, (file) => isPresent(resolveHref(file, href)));
}

export async function readFileContents(reader: Reader, href: string, name: string): Promise<FileContents> {
  const { bytes: start, size } = await readEnough(reader, href);
  const isWhole = start.length === size;
  const kind = fileKind(start);
  if (kind === 'zip' || kind === 'tar' || kind === 'gzip') return readArchive(reader, href, name);
  if (kind === 'tiff' || kind === 'jpeg2000') return readRaster(reader, href, name);
  if (kind && kind !== 'xml') throw wrongKind(name, kind, 'a scene', GIVE_A_SCENE);
  if (!kind && ARCHIVE_NAME.test(hrefFileName(href)) && !/[{[]/.test(Buffer.from(start.subarray(0, 8)).toString())) {
    const fault = start.length === 0 ? 'it is empty' : 'it starts as neither a zip nor a tar';
    throw new InvalidInputError(`${name} is truncated or damaged: ${fault}. Download it again.`);
  }

  if (!kind && !isWhole && size > LIMITS.documentBytes) {
    enforceLimit(
      `${name}: size in bytes`,
      size,
      LIMITS.collectionBytes,
      'Check that this is the right file, or split it.',
    );
    const { streamItems } = await import('./large-files.ts');
    const items = await streamItems(reader, href, size, name);
    if (items) return { kind: 'items', items };
  }

  const bytes = isWhole ? start : (await reader.read(href, { limit: LIMITS.wholeFileBytes })).bytes;
  if (kind === 'xml' || MTL_FILE.test(href))
    return { kind: 'download', item: await readMetadata(reader, bytes, href, name) };
  return decodeContents(bytes, name);
}
