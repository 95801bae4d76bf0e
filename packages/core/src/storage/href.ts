import { existsSync } from 'node:fs';
import { dirname, posix, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InvalidInputError } from '../errors.ts';

/** Two letters at least, because one is a Windows drive. */
export function urlScheme(href: string): string | undefined {
  return /^([a-z][a-z\d+.-]+):\/\//i.exec(href)?.[1]?.toLowerCase();
}

export function isLocal(href: string): boolean {
  return urlScheme(href) === undefined;
}

/** Keys stand in S3 addresses as they are, not percent-encoded. */
export function parseS3Url(href: string): { bucket: string; key: string } {
  const [, bucket, key = ''] = /^s3:\/\/([a-z\d][\w.-]*)(?:\/(.*))?$/is.exec(href) ?? [];
  if (!bucket) throw new InvalidInputError(`"${href}" is not an S3 address. Write it as s3://bucket/key.`);
  return { bucket, key };
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** An href should be percent-encoded and use `/`, but people also write the file's name as they see it. */
function resolvePath(href: string, folder: string): string {
  const spellings = [href, percentDecoded(href), href.replaceAll('\\', '/')].map((name) => resolve(folder, name));
  return spellings.find((path) => existsSync(path)) ?? resolve(folder, href);
}

/**
 * Makes an href absolute: a URL, or a path. `base` is where the document that holds it was read, or
 * `undefined` for one that came in a message. Only a local document may name a local file.
 */
export function resolveHref(href: string, base: string | undefined): string {
  const scheme = urlScheme(href);
  if (scheme && scheme !== 'file') return href;
  if (base !== undefined && isLocal(base)) {
    return scheme ? fileURLToPath(href.replace(/^file:\/\/[^/]*/i, 'file://')) : resolvePath(href, dirname(base));
  }
  if (scheme || base === undefined) {
    throw new InvalidInputError(`The href "${href}" is local or relative, and its item is not. Give it a full URL.`);
  }
  if (urlScheme(base) === 's3') {
    const { bucket, key } = parseS3Url(base);
    return `s3://${bucket}${posix.resolve('/', posix.dirname(key), percentDecoded(href))}`;
  }
  if (!URL.canParse(href, base)) throw new InvalidInputError(`The href "${href}" is not a valid address.`);
  const resolved = new URL(href, base).href;
  // A signed archive's token holds for all its members.
  const [from, to] = [base, resolved].map(parseMemberHref);
  const isSameArchive = from && to && new URL(splitQuery(from.archive)[0]).href === to.archive;
  return isSameArchive ? memberHref({ archive: from.archive, path: to.path }) : resolved;
}

/** The file's name, without its folder or query. */
export function hrefFileName(href: string): string {
  const path = urlScheme(href)?.startsWith('http') ? href.replace(/[?#].*/s, '') : href;
  return path.split(/[\\/]/).pop() ?? path;
}

/** A file in an archive is `scene.zip!/folder/file`. An archive with another ending, or none, is `file!archive!/…`. */
const MEMBER = /^(.*(?:\.(?:zip|tar|tgz|gz)|!archive))![\\/](.*)$/is;

export interface MemberHref {
  archive: string;
  /** Empty for the archive's top folder. */
  path: string;
}

/** A query stays at the end of a web address, whichever member it names. */
function splitQuery(href: string): [path: string, query: string] {
  const at = urlScheme(href)?.startsWith('http') ? href.indexOf('?') : -1;
  return at < 0 ? [href, ''] : [href.slice(0, at), href.slice(at)];
}

/** The innermost archive, where one holds another. */
export function parseMemberHref(href: string): MemberHref | undefined {
  const [location, query] = splitQuery(href);
  const [, archive, path = ''] = (location.includes('!') && MEMBER.exec(location)) || [];
  if (archive === undefined) return undefined;
  const decoded = urlScheme(href)?.startsWith('http') ? percentDecoded(path) : path;
  return { archive: archive.replace(/!archive$/, '') + query, path: decoded.replaceAll('\\', '/') };
}

export function memberHref({ archive, path }: MemberHref): string {
  const [location, query] = splitQuery(archive);
  const encoded = urlScheme(archive)?.startsWith('http') ? path.split('/').map(encodeURIComponent).join('/') : path;
  return `${location}${/\.(zip|tar|tgz|gz)$/i.test(location) ? '' : '!archive'}!/${encoded}${query}`;
}

/** The file that really exists: the href itself, or the outermost archive around it. */
export function outermostFile(href: string): string {
  const member = parseMemberHref(href);
  return member ? outermostFile(member.archive) : href;
}
