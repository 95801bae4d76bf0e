import type { Archives } from '../archive/archives.ts';
import { InvalidInputError } from '../errors.ts';
import { authorise } from './authorise.ts';
import { readLocalFile } from './files.ts';
import { parseMemberHref, parseS3Url, urlScheme } from './href.ts';
import { type HttpOptions, readHttp } from './http.ts';
import type { ArchiveListing, Reader, ReadResult } from './storage.ts';

export interface SourcePolicy {
  /** Buckets whose reads we agree to pay for. */
  requesterPays?: readonly string[];
  /** If given, nothing else is read: no other S3 prefix, no other origin even by redirect, and no local file. */
  allow?: { prefixes: readonly string[]; origins: readonly string[] };
  /** The most to unpack of a compressed archive, where the disk is small. */
  unpackedBytes?: number;
}

/** Reads what items point to. Keys are absolute hrefs: a path, https or s3, or a file in an archive there. */
export class Sources implements Reader {
  readonly policy: SourcePolicy;
  #archives: Promise<Archives> | undefined;

  constructor(policy: SourcePolicy = {}) {
    this.policy = policy;
  }

  /** Most runs meet no archive, and never load the code. */
  #openArchives(): Promise<Archives> {
    this.#archives ??= import('../archive/archives.ts').then(
      ({ Archives }) => new Archives(this, this.policy.unpackedBytes),
    );
    return this.#archives;
  }

  async listArchive(href: string): Promise<ArchiveListing> {
    return (await this.#openArchives()).list(href);
  }

  async read(href: string, options: HttpOptions = {}): Promise<ReadResult> {
    const member = parseMemberHref(href);
    if (member) return (await this.#openArchives()).read(member, options);
    const { allow, requesterPays = [] } = this.policy;
    const scheme = urlScheme(href);
    if (scheme === undefined) {
      if (allow) throw new InvalidInputError(`${href} is a local path, which the service never reads. Give a URL.`);
      return readLocalFile(href, options);
    }
    if (scheme === 's3') {
      const { bucket, key } = parseS3Url(href);
      // A client or a proxy on the way might resolve "..", and so leave the prefix.
      const isAllowed = (prefix: string): boolean => href.startsWith(prefix) && !key.split('/').includes('..');
      if (allow && !allow.prefixes.some(isAllowed)) throw refusal(href, 'buckets');
      // The SDK takes long to load, and most local runs never need it.
      const { S3Storage } = await import('./s3.ts');
      return new S3Storage(bucket, '', { requesterPays: requesterPays.includes(bucket) }).read(key, options);
    }
    if ((scheme === 'https' || scheme === 'http') && URL.canParse(href)) {
      const checkUrl = ({ origin }: URL): void => {
        if (allow && !allow.origins.includes(origin)) throw refusal(`The host ${origin}`, 'hosts');
      };
      checkUrl(new URL(href));
      const authorised = await authorise(new URL(href));
      return readHttp(authorised.href, {
        ...options,
        headers: { ...options.headers, ...authorised.headers },
        checkUrl,
      });
    }
    throw new InvalidInputError(`"${href}" cannot be read. Use a path, an https URL or an s3 URL.`);
  }
}

function refusal(subject: string, field: string): InvalidInputError {
  return new InvalidInputError(`${subject} is not in a configured source. To allow it, extend a source's "${field}".`);
}
