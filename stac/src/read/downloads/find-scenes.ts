// Finds the scenes in a folder or an archive, at any depth, each once.

import { realpathSync } from 'node:fs';
import { join, sep } from 'node:path';
import { InvalidInputError } from '@verdigrid/core/errors';
import { memberHref, parseMemberHref } from '@verdigrid/core/storage/href';
import type { Reader } from '@verdigrid/core/storage/storage';
import { type Listing, listFolder, within } from '../folders.ts';
import { GIVE_A_SCENE } from '../remedies.ts';
import { bareBandsId, namedDay, namedScene, RASTER_NAME, SAFE_METADATA, SAFE_NAME } from './file-names.ts';
import { inspectJson } from './item-files.ts';
import { itemFromRaster } from './loose-files.ts';

const DEEPEST_FOLDER = 16;
/** A bulk order is an archive of archives. */
const DEEPEST_ARCHIVE = 2;
const FILES_SHOWN = 5;

/** The first of these that a folder has speaks for all of it. */
const INDEXES = [/^item\.json$/i, /^catalog\.json$/i, /^collection\.json$/i];
const MTL_FORMS = [/MTL\.txt$/i, /MTL\.json$/i, /MTL\.xml$/i];
const JSON_FILE = /\.(json|geojson|ndjson|jsonl)$/i;
const ARCHIVE = /\.(zip|tar|tgz|tar\.gz)$/i;
/** A provider's product in a form that is not read, or not yet whole. It is refused rather than passed over. */
const UNREAD_PRODUCT = /^(S2[A-Z]_MSI|L[CEOT]0\d_L|HLS\.|M[OYC]D\d\d).*\.(7z|rar|bz2|xz|hdf|h5|nc|part|crdownload)$/i;
const HIDDEN = /^(\.|(__MACOSX|\$RECYCLE\.BIN|System Volume Information|lost\+found|node_modules)$)/;

/** The file that stands for a scene, or one that should have and cannot be read. */
export interface Found {
  href: string;
  /** For messages. */
  name: string;
  error?: unknown;
}

interface Place extends Found {
  /** The folders around it, and the archives. */
  depth: number;
  archives: number;
}

function child(place: Place, name: string): Place {
  return { ...place, href: within(place.href, name), name: join(place.name, name), depth: place.depth + 1 };
}

function inside(archive: Place): Place {
  const href = memberHref({ archive: archive.href, path: '' });
  return { ...archive, href, name: `${archive.name}!`, archives: archive.archives + 1 };
}

/** One form of each scene's. */
function mtlFiles(files: readonly string[]): string[] {
  const best = MTL_FORMS.flatMap((form) => files.filter((file) => form.test(file))).reverse();
  return [...new Map(best.map((file) => [file.replace(/\.\w+$/, ''), file])).values()].sort();
}

class Search {
  /** A few of the files that were seen, to show where no scene is found. */
  readonly seen: string[] = [];
  readonly #reader: Reader;
  /** The ids of the scenes found, and the files that items list. */
  readonly #claimed = new Set<string>();
  readonly #visited = new Set<string>();
  /** Left until last, since a whole product says more than its bands do. */
  readonly #rasters: [file: string, place: Place][] = [];

  constructor(reader: Reader) {
    this.#reader = reader;
  }

  async *scenes(top: Place): AsyncGenerator<Found> {
    yield* this.#folder(top);
    for (const [file, place] of this.#rasters) {
      const scene = namedScene(file);
      if (this.#claimed.has(scene?.id ?? file)) continue;
      const isScene = scene?.band ?? ((scene ?? namedDay(file)) && (await this.#isStack(place)));
      if (isScene && this.#claim(scene?.id ?? file)) yield place;
    }
  }

  #isStack({ href, name }: Place): Promise<boolean> {
    return itemFromRaster(this.#reader, href, name).then(Boolean, () => false);
  }

  /** False if it was found before. */
  #claim(id: string | undefined): boolean {
    if (id === undefined) return true;
    return !this.#claimed.has(id) && Boolean(this.#claimed.add(id));
  }

  /** A link may lead to a folder that was searched, or to one around it. */
  #isNew({ href }: Place): boolean {
    if (parseMemberHref(href)) return true;
    const real = realpathSync(href);
    const [top] = this.#visited;
    if (this.#visited.has(real) || top?.startsWith(join(real, sep))) return false;
    return Boolean(this.#visited.add(real));
  }

  async *#folder(place: Place): AsyncGenerator<Found> {
    let listing: Listing;
    try {
      if (place.depth > DEEPEST_FOLDER || !this.#isNew(place)) return;
      listing = await listFolder(this.#reader, place.href);
    } catch (error) {
      return yield {
        href: parseMemberHref(place.href)?.archive ?? place.href,
        name: place.name.replace(/!$/, ''),
        error,
      };
    }
    let [files = [], folders = []] = [listing.files, listing.folders].map((all) =>
      all.filter((name) => !HIDDEN.test(name)),
    );
    if (await this.#isOwnCatalog(place, listing)) {
      // Results may be written among the downloads, but a catalog further down holds nothing else.
      if (place.depth > 0) return;
      [files, folders] = [
        files.filter((file) => file !== 'catalog.json'),
        folders.filter((name) => name !== 'collections'),
      ];
    }
    this.seen.push(...files.slice(0, FILES_SHOWN - this.seen.length));

    const index = INDEXES.flatMap((kind) => files.filter((file) => kind.test(file)))[0];
    if (index) return yield* this.#items(place, [index], true);
    const safe = files.find((file) => SAFE_METADATA.test(file));
    const mtls = mtlFiles(files);
    if (mtls.length === 0) yield* this.#items(place, files, false);
    for (const mtl of mtls) if (this.#claim(namedScene(mtl)?.id)) yield child(place, mtl);
    if (safe) yield* this.#safe(child(place, safe));

    for (const name of folders) if (!safe || name !== 'GRANULE') yield* this.#folder(child(place, name));
    for (const file of files) yield* this.#otherFile(file, child(place, file));
  }

  async #isOwnCatalog({ href }: Place, { files, folders }: Listing): Promise<boolean> {
    if (!files.includes('catalog.json')) return folders.includes('.verdigrid') && folders.includes('collections');
    return (await inspectJson(this.#reader, within(href, 'catalog.json'))).kind === 'own catalog';
  }

  async *#items(place: Place, files: readonly string[], isIndex: boolean): AsyncGenerator<Found> {
    const documents = [];
    for (const file of files.filter((name) => JSON_FILE.test(name)))
      documents.push({ file, ...(await inspectJson(this.#reader, within(place.href, file))) });
    const hasItems = documents.some(({ kind }) => kind === 'stac');
    const downloaded = new Set(files.filter((file) => RASTER_NAME.test(file)).map((file) => namedScene(file)?.id));
    for (const { file, kind, claims, hasLocalRasters } of documents) {
      // A provider's item may come with its files, and still point to the provider's own copies.
      const isReplaced = !hasLocalRasters && downloaded.has(namedScene(file)?.id ?? file);
      if (!isIndex && (isReplaced || !(kind === 'stac' || (kind === 'broken' && hasItems)))) continue;
      for (const claim of claims) this.#claimed.add(claim);
      yield child(place, file);
    }
  }

  /** A zip may lack the folder that has the product's name. A fault in reading is reported when the scene runs. */
  async *#safe(metadata: Place): AsyncGenerator<Found> {
    const read = await this.#reader.read(metadata.href).catch(() => undefined);
    const [id, time = '', tile = ''] = SAFE_NAME.exec(Buffer.from(read?.bytes ?? []).toString()) ?? [];
    this.#claimed.add(bareBandsId(tile, time));
    if (this.#claim(id)) yield metadata;
  }

  async *#otherFile(file: string, place: Place): AsyncGenerator<Found> {
    if (RASTER_NAME.test(file)) this.#rasters.push([file, place]);
    // An archive beside its unpacked folder need not be opened.
    else if (this.#claimed.has(namedScene(file)?.id ?? file)) return;
    else if (ARCHIVE.test(file) && place.archives < DEEPEST_ARCHIVE) yield* this.#folder(inside(place));
    else if (UNREAD_PRODUCT.test(file)) yield place;
  }
}

function noScene(name: string, isArchive: boolean, seen: readonly string[]): InvalidInputError {
  const held = seen.length > 0 ? `It has files such as ${seen.join(', ')}.` : 'It is empty, or holds only results.';
  const hint = seen.some((file) => RASTER_NAME.test(file))
    ? "The rasters' names and band descriptions do not settle a sensor and a date. Add a STAC item that lists them."
    : GIVE_A_SCENE;
  const isShapefile = seen.some((file) => /\.(shp|shx)$/i.test(file));
  const subject = `${name} is ${isArchive ? 'an archive' : 'a folder'}${isShapefile ? ' with a Shapefile' : ''}`;
  return new InvalidInputError(`${subject} that holds no scene. ${held} ${hint}`);
}

/** Gives at least one: where there is no scene, a fault that says so. */
export async function* findScenes(reader: Reader, { href, name }: Found, isArchive: boolean): AsyncGenerator<Found> {
  const top = { href, name, depth: 0, archives: 0 };
  const search = new Search(reader);
  let isEmpty = true;
  for await (const found of search.scenes(isArchive ? inside(top) : top)) {
    isEmpty = false;
    yield found;
  }
  if (isEmpty) yield { href, name, error: noScene(name, isArchive, search.seen) };
}
