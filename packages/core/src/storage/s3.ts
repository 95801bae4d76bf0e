import { Readable } from 'node:stream';
import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { sum } from '../arrays.ts';
import { withRetries } from '../async.ts';
import { copyBytes } from '../bytes.ts';
import { AccessDeniedError, ignoreNotFound } from '../errors.ts';
import { guessMediaType } from './media-types.ts';
import { emptyFileResult, rangeHeader, readAnswer, stallTimeoutMs } from './response.ts';
import { explainAwsError, httpStatus, s3Client, s3ReadingClient } from './s3-client.ts';
import type { Chunks, ReadOptions, ReadResult, Storage, StoredObject } from './storage.ts';

/** Each part is a request to pay for, and two are held in memory. */
const PART_BYTES = 48 * 2 ** 20;
/** S3 takes up to 5 GB in one request. */
const SINGLE_PUT_BYTES = 2 ** 30;
const SMALL_BYTES = 2 ** 18;
const COPIED_BYTES = 4 * 2 ** 20;
const KEYS_PER_DELETE = 1000;

const totalBytes = (chunks: readonly Uint8Array[]): number => sum(chunks.map(({ length }) => length));

/** Regroups chunks into parts of one size, in two buffers that take turns: one fills while the other is sent. */
async function* toParts(chunks: Chunks): AsyncGenerator<Uint8Array> {
  // Most objects are small, and a large buffer for each would keep the garbage collector busy.
  let [part, other]: [Uint8Array, Uint8Array?] = [Buffer.allocUnsafeSlow(SMALL_BYTES)];
  let filled = 0;
  for await (const chunk of chunks) {
    if (part.length < PART_BYTES && filled + chunk.length > part.length) {
      const small = part.subarray(0, filled);
      part = Buffer.allocUnsafeSlow(PART_BYTES);
      part.set(small);
    }
    for (let done = 0; done < chunk.length; ) {
      const piece = chunk.subarray(done, done + PART_BYTES - filled);
      copyBytes(piece, part, filled);
      done += piece.length;
      filled += piece.length;
      if (filled < PART_BYTES) continue;
      yield part;
      [part, other, filled] = [other ?? Buffer.allocUnsafeSlow(PART_BYTES), part, 0];
    }
  }
  yield part.subarray(0, filled);
}

export class S3Storage implements Storage {
  readonly #bucket: string;
  readonly #prefix: string;
  readonly #requesterPays: boolean;

  /** `prefix` is empty or ends with `/`. */
  constructor(bucket: string, prefix = '', { requesterPays = false } = {}) {
    this.#bucket = bucket;
    this.#prefix = prefix;
    this.#requesterPays = requesterPays;
  }

  locate(key: string): string {
    return `s3://${this.#bucket}/${this.#prefix}${key}`;
  }

  read(key: string, options: ReadOptions = {}): Promise<ReadResult> {
    return this.#send(key, s3ReadingClient, (client) =>
      this.#readOnce(client, key, options).catch((error: unknown) => {
        const empty = emptyFileResult(httpStatus(error), options);
        if (empty) return empty;
        throw error;
      }),
    );
  }

  async stat(key: string): Promise<StoredObject | undefined> {
    const command = new HeadObjectCommand(this.#address(key));
    const head = await this.#send(key, s3ReadingClient, (client) => client.send(command)).catch(ignoreNotFound);
    return head && { key, size: head.ContentLength ?? 0, modified: head.LastModified ?? new Date() };
  }

  async write(key: string, chunks: Chunks): Promise<void> {
    if (Array.isArray(chunks) && totalBytes(chunks) <= SINGLE_PUT_BYTES) return this.#writeWhole(key, chunks);
    const parts = toParts(chunks);
    const first: Uint8Array = (await parts.next()).value;
    return first.length === PART_BYTES ? this.#writeInParts(key, first, parts) : this.#writeWhole(key, [first]);
  }

  writeIf(key: string, bytes: Uint8Array, version: string | undefined): Promise<boolean> {
    const put = { ...this.#describe(key), Body: bytes, ...(version ? { IfMatch: version } : { IfNoneMatch: '*' }) };
    return this.#send(key, s3Client, async (client) => {
      try {
        await client.send(new PutObjectCommand(put));
        return true;
      } catch (error) {
        // Another writer was first (412), is writing now (409), or deleted the object.
        if (httpStatus(error) === 412 || httpStatus(error) === 409 || (error as Error).name === 'NoSuchKey')
          return false;
        throw error;
      }
    });
  }

  async *list(folder: string): AsyncIterable<StoredObject> {
    let token: string | undefined;
    do {
      const request = { Bucket: this.#bucket, Prefix: this.#prefix + folder, ContinuationToken: token };
      const page = await this.#send(folder, s3ReadingClient, (client) =>
        client.send(new ListObjectsV2Command(request)),
      );
      for (const { Key = '', Size = 0, LastModified = new Date(), ETag } of page.Contents ?? []) {
        yield { key: Key.slice(this.#prefix.length), size: Size, modified: LastModified, etag: ETag };
      }
      token = page.NextContinuationToken;
    } while (token);
  }

  async delete(keys: readonly string[]): Promise<void> {
    for (let start = 0; start < keys.length; start += KEYS_PER_DELETE) {
      const Objects = keys.slice(start, start + KEYS_PER_DELETE).map((key) => ({ Key: this.#prefix + key }));
      const request = { Bucket: this.#bucket, Delete: { Objects, Quiet: true } };
      const { Errors } = await this.#send('', s3Client, (client) => client.send(new DeleteObjectsCommand(request)));
      const [refusal] = Errors ?? [];
      if (refusal)
        throw new AccessDeniedError(`s3://${this.#bucket}/${refusal.Key} was not deleted: ${refusal.Message}`);
    }
  }

  async #readOnce(client: S3Client, key: string, options: ReadOptions): Promise<ReadResult> {
    const { Body, ContentLength, ContentRange, ETag } = await client.send(
      new GetObjectCommand({
        ...this.#address(key),
        Range: options.range && rangeHeader(options.range),
        RequestPayer: this.#requesterPays ? 'requester' : undefined,
      }),
    );
    const body = Body as Readable & { setTimeout?(ms: number, onStall: () => void): void };
    // The SDK's own timeout ends with the headers.
    body.setTimeout?.(stallTimeoutMs(), () => body.destroy(new Error('it stalled')));
    const answer = { body, contentLength: ContentLength, contentRange: ContentRange, version: ETag };
    return readAnswer(this.locate(key), answer, options);
  }

  /** Chunks that are all at hand can be sent again. Only a few megabytes of them are copied to be sent. */
  async #writeWhole(key: string, chunks: readonly Uint8Array[]): Promise<void> {
    const put = { ...this.#describe(key), ContentLength: totalBytes(chunks) };
    await this.#send(key, s3Client, (client) => {
      const Body =
        chunks.length === 1
          ? chunks[0]
          : put.ContentLength > COPIED_BYTES
            ? Readable.from(chunks)
            : Buffer.concat(chunks);
      return client.send(new PutObjectCommand({ ...put, Body }));
    });
  }

  async #writeInParts(key: string, first: Uint8Array, rest: AsyncIterable<Uint8Array>): Promise<void> {
    const create = new CreateMultipartUploadCommand(this.#describe(key));
    const { UploadId } = await this.#send(key, s3Client, (client) => client.send(create));
    const upload = { ...this.#address(key), UploadId };
    const Parts: CompletedPart[] = [];
    const sendPart = (Body: Uint8Array): Promise<unknown> => {
      const part = { ...upload, PartNumber: Parts.length + 1, Body };
      const sending = this.#send(key, s3Client, (client) => client.send(new UploadPartCommand(part))).then(({ ETag }) =>
        Parts.push({ PartNumber: part.PartNumber, ETag }),
      );
      // Its failure is met at the next await, not left unhandled while the next part fills.
      sending.catch(() => {});
      return sending;
    };

    try {
      let sending = sendPart(first);
      for await (const part of rest) {
        await sending;
        if (part.length > 0) sending = sendPart(part);
      }
      await sending;
      const complete = { ...upload, MultipartUpload: { Parts } };
      await this.#send(key, s3Client, (client) => client.send(new CompleteMultipartUploadCommand(complete)));
    } catch (error) {
      await this.#send(key, s3Client, (client) => client.send(new AbortMultipartUploadCommand(upload))).catch(() => {});
      throw error;
    }
  }

  #address(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.#bucket, Key: this.#prefix + key };
  }

  #describe(key: string): { Bucket: string; Key: string; ContentType: string } {
    return { ...this.#address(key), ContentType: guessMediaType(key) };
  }

  #send<T>(key: string, connect: () => Promise<S3Client>, request: (client: S3Client) => Promise<T>): Promise<T> {
    return withRetries(async () => {
      try {
        return await request(await connect());
      } catch (error) {
        throw explainAwsError(this.locate(key), error);
      }
    });
  }
}
