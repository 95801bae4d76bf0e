// From the paths that a user gives to layers: through folders, zips and a Shapefile's several files.

import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { unzip } from '../archive/zip.ts';
import { InvalidInputError, VerdigridError } from '../errors.ts';
import { fileKind, wrongKind } from '../input/file-kind.ts';
import { readFileNow } from '../input/files.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { briefList, counted } from '../plural.ts';
import { explainFileError } from '../storage/files.ts';
import { decodeGeoJson, readGeoJson } from './geojson.ts';
import { readGeoPackage } from './geopackage.ts';
import { readKml } from './kml.ts';
import { explainDamage, type Notify, type OutlineLayer } from './layer.ts';
import { readShapefile } from './shapefile.ts';

const FORMATS = 'Give a Shapefile, KML, KMZ, GeoPackage or GeoJSON.';
const SIDECAR = /\.(shx|dbf|prj|cpg|sbn|sbx|qix|qpj|qmd|shp\.xml)$/i;
const ONLY_OUTLINES = /\.(shp|kml|kmz|gpkg)$/i;
/** These may as well hold scenes. */
const PERHAPS_OUTLINES = /\.(geojson|json|zip)$/i;
/** What macOS adds to a zip or a memory stick, and hidden files. */
const LITTER = /(^|\/)(__MACOSX\/|\.)/;
const SNIFFED_BYTES = 2 ** 20;
/** A zip of zipped Shapefiles is usual, and so is a folder of those. */
const DEEPEST_NESTING = 3;

/** A file on disk or in a zip. */
interface Entry {
  path: string;
  read(): Buffer;
  /** The file beside it that has this path, in any letter case. */
  find(path: string): Entry | undefined;
}

interface FoundLayer {
  layer: OutlineLayer;
  path: string;
}

/** The same however Windows or macOS has spelt it. */
const folded = (path: string): string => path.normalize().toLowerCase();

function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    throw explainFileError(error, folder);
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    throw explainFileError(error, path);
  }
}

/** `listings` spares listing a folder again for each of its files. */
function onDisk(path: string, listings = new Map<string, Map<string, string>>()): Entry {
  const find = (wanted: string): Entry | undefined => {
    const folder = dirname(wanted);
    const names = listings.get(folder) ?? new Map(listFolder(folder).map((name) => [folded(name), name]));
    listings.set(folder, names);
    const name = names.get(folded(basename(wanted)));
    return name === undefined ? undefined : onDisk(join(folder, name), listings);
  };
  return { path, find, read: () => asBuffer(readFileNow(path, LIMITS.collectionBytes)) };
}

function asBuffer({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

function listZip(bytes: Buffer, name: string): Entry[] {
  const entries = new Map<string, Entry>();
  const find = (path: string): Entry | undefined => entries.get(folded(path));
  for (const [member, unpack] of unzip(bytes, name, LIMITS.collectionBytes)) {
    const path = `${name}/${member}`;
    if (!LITTER.test(member)) entries.set(folded(path), { path, find, read: () => asBuffer(unpack()) });
  }
  return [...entries.keys()].sort().flatMap((key) => entries.get(key) ?? []);
}

/** Among other files, the name picks out candidates. A STAC item is GeoJSON too, but no outline. */
function isOutlines({ path, read }: Entry): boolean {
  if (!PERHAPS_OUTLINES.test(path)) return ONLY_OUTLINES.test(path);
  const bytes = read();
  if (fileKind(bytes) === 'zip')
    return listZip(bytes, path).some((entry) => /\.(shp|kml|kmz|gpkg|geojson)$/i.test(entry.path));
  const text = bytes.toString('latin1', 0, SNIFFED_BYTES).replaceAll('\0', '');
  return text.includes('"coordinates"') && !/"(stac_version|assets)"\s*:/.test(text);
}

/** Whether a word on a command line names a file of outlines, and so neither a scene nor a catalog. */
export function namesOutlines(path: string): boolean {
  if (SIDECAR.test(path) || ONLY_OUTLINES.test(path)) return true;
  try {
    return isOutlines(onDisk(path));
  } catch (error) {
    if (error instanceof VerdigridError) return false;
    throw error;
  }
}

class LayerSearch {
  readonly #notify: Notify;
  readonly #listings = new Map<string, Map<string, string>>();
  readonly #seen = new Set<string>();
  #unpackedBytes = 0;

  constructor(notify: Notify) {
    this.#notify = notify;
  }

  *inPath(path: string): Generator<FoundLayer> {
    if (isFolder(path)) {
      yield* this.#inEntries(this.#filesIn(path, 0), path, 0);
      return;
    }
    const entry = onDisk(path, this.#listings);
    const main = SIDECAR.test(path) ? entry.find(path.replace(SIDECAR, '.shp')) : entry;
    if (!main) throw new InvalidInputError(`${path} is one part of a Shapefile. Put its .shp file beside it.`);
    yield* this.#inFile(main, 0);
  }

  /** Its subfolders are searched only if it has no outlines itself. */
  #filesIn(folder: string, depth: number): Entry[] {
    const paths = listFolder(folder).flatMap((name) => (LITTER.test(name) ? [] : join(folder, name)));
    const folders = new Set(paths.filter(isFolder));
    const own = paths
      .filter((path) => !folders.has(path) && !SIDECAR.test(path) && namesOutlines(path))
      .map((path) => onDisk(path, this.#listings));
    if (own.length > 0 || depth >= DEEPEST_NESTING) return own;
    return [...folders].flatMap((path) => this.#filesIn(path, depth + 1));
  }

  *#inEntries(entries: Entry[], name: string, depth: number): Generator<FoundLayer> {
    if (entries.length === 0) throw new InvalidInputError(`${name} holds no file of outlines. ${FORMATS}`);
    const names = entries.map(({ path }) => basename(path));
    if (names.length > 1) this.#notify(`Note: ${name}: reading ${counted(names.length, 'file')}: ${briefList(names)}`);
    for (const entry of entries) yield* this.#inFile(entry, depth);
  }

  /** All that comes out of zips counts towards one limit. */
  #metered(entry: Entry, zip: string): Entry {
    let bytes: Buffer | undefined;
    const read = (): Buffer => {
      if (bytes) return bytes;
      bytes = entry.read();
      this.#unpackedBytes += bytes.length;
      enforceLimit(`${zip}: bytes when unpacked`, this.#unpackedBytes, LIMITS.collectionBytes, 'Zip fewer layers.');
      return bytes;
    };
    const find = (path: string): Entry | undefined => {
      const found = entry.find(path);
      return found && this.#metered(found, zip);
    };
    return { path: entry.path, read, find };
  }

  *#inZip(bytes: Buffer, path: string, depth: number): Generator<FoundLayer> {
    enforceLimit(`${path}: zips within zips`, depth + 1, DEEPEST_NESTING, 'Unpack it.');
    const entries = listZip(bytes, path).map((entry) => this.#metered(entry, path));
    // Every KMZ calls its document doc.kml.
    for (const found of this.#inEntries(entries.filter(isOutlines), path, depth + 1))
      yield /^doc\.kml$/i.test(basename(found.path)) ? { ...found, path } : found;
  }

  *#inFile({ path, read, find }: Entry, depth: number): Generator<FoundLayer> {
    // A shell's pattern names a Shapefile once for each of its parts.
    if (this.#seen.has(resolve(path))) return;
    this.#seen.add(resolve(path));
    const [bytes, notify] = [read(), this.#notify];
    if (bytes.length === 0) throw new InvalidInputError(`${path} is empty. Export or copy it again.`);
    const kind = fileKind(bytes);
    if (kind === 'zip') {
      yield* this.#inZip(bytes, path, depth);
      return;
    }
    const stem = path.slice(0, path.length - extname(path).length);
    const layers = explainDamage(path, kind === 'geopackage' || kind === 'sqlite' ? 'a GeoPackage' : 'outlines', () => {
      if (kind === 'shapefile') return [readShapefile(bytes, (suffix) => find(stem + suffix)?.read(), path, notify)];
      if (kind === 'geopackage' || kind === 'sqlite')
        return readGeoPackage(bytes, find(`${path}-wal`)?.read(), path, notify);
      // A long comment may hide the root element from the first bytes.
      if (kind === 'kml' || (kind === 'xml' && bytes.includes('Placemark'))) return [readKml(bytes, path)];
      if (kind) throw wrongKind(path, kind, 'a file of outlines', FORMATS);
      if (!/^[^\w<]*(\{|$)/.test(bytes.toString('latin1', 0, 1024)))
        throw new InvalidInputError(`${path} is not a file of outlines. ${FORMATS}`);
      return [readGeoJson(decodeGeoJson(bytes, path), path)];
    });
    for (const layer of layers) yield { layer, path };
  }
}

/** Each layer, with the path of the file that gives it its title. A file's content tells its format. */
export function* readLayers(paths: readonly string[], notify: Notify): Generator<FoundLayer> {
  const search = new LayerSearch(notify);
  for (const path of paths) yield* search.inPath(path);
}
