// What a file is, told by its first bytes and never by its name.

import { InvalidInputError } from '../errors.ts';

/** Enough to tell any kind. */
export const HEAD_BYTES = 1024;

interface Kind {
  /** Completes "it is". */
  description: string;
  /** The bytes that may stand at `offset`, in hexadecimal. */
  signature: RegExp;
  offset?: number;
  /** Where it is the same whatever was wanted. */
  remedy?: string;
}

const UNPACK = 'Unpack it, and give what it holds.';
const CONVERT = 'Convert its layers to GeoTIFF with gdal_translate, and list them in a STAC item.';

const KINDS = {
  // A tar starts with a file's name, which may look like any other signature.
  tar: { description: 'a tar archive', signature: /^7573746172(00|202000)/, offset: 257 },
  zip: { description: 'a zip archive', signature: /^504b(0304|0506|0708)/ },
  gzip: { description: 'a gzip file', signature: /^1f8b08/ },
  '7z': { description: 'a 7z archive', signature: /^377abcaf271c/, remedy: UNPACK },
  rar: { description: 'a RAR archive', signature: /^526172211a07/, remedy: UNPACK },
  bzip2: { description: 'a bzip2 file', signature: /^425a683.314159/, remedy: UNPACK },
  xz: { description: 'an xz file', signature: /^fd377a585a00/, remedy: UNPACK },
  zstd: { description: 'a Zstandard file', signature: /^28b52ffd/, remedy: UNPACK },
  tiff: { description: 'a TIFF raster', signature: /^(49492[ab]00|4d4d002[ab])/ },
  jpeg2000: { description: 'a JPEG 2000 raster', signature: /^(0000000c6a502020|ff4fff51)/ },
  hdf4: { description: 'an HDF4 file', signature: /^0e031301/, remedy: CONVERT },
  hdf5: { description: 'an HDF5 or NetCDF-4 file', signature: /^894844460d0a1a0a/, remedy: CONVERT },
  netcdf: { description: 'a NetCDF file', signature: /^4344460[125]/, remedy: CONVERT },
  erdas: { description: 'an ERDAS Imagine raster', signature: /^454846415f484541444552/, remedy: CONVERT },
  png: { description: 'a PNG picture', signature: /^89504e470d0a1a0a/ },
  jpeg: { description: 'a JPEG picture', signature: /^ffd8ff/ },
  gif: { description: 'a GIF picture', signature: /^474946383[79]61/ },
  pdf: { description: 'a PDF document', signature: /^255044462d/ },
  office: { description: 'an old Excel or Word file', signature: /^d0cf11e0a1b11ae1/ },
  shapefile: { description: 'a Shapefile', signature: /^0000270a/ },
  dbase: { description: "a dBASE table, such as a Shapefile's .dbf", signature: /^03..0[1-9a-c][01].{7}00/ },
  geopackage: { description: 'a GeoPackage', signature: /^53514c69746520666f726d6174203300.{104}4750/ },
  sqlite: { description: 'an SQLite database', signature: /^53514c69746520666f726d6174203300/ },
  flatgeobuf: { description: 'a FlatGeobuf file', signature: /^666762..666762/ },
  parquet: { description: 'a Parquet file', signature: /^5041523115/ },
  las: { description: 'a LAS or LAZ point cloud', signature: /^4c415346(..){20}01/ },
  blank: {
    description: 'blank at its start, as an unfinished download is',
    signature: /^0{128}/,
    remedy: 'Download it again.',
  },
} satisfies Record<string, Kind>;

/** Their signatures match text. */
const MARKUP = {
  html: {
    description: 'an HTML page, such as a login or error page',
    signature: /^\s*(<\?xml[^>]*>\s*)?(<!--[^>]*>\s*)*<(!doctype html|html|head|body|script|meta|title)\b/i,
    remedy: 'Sign in to the provider, and download the file again.',
  },
  kml: { description: 'a KML file', signature: /^\s*<(.*<)?(\w+:)?kml[\s>]/s },
  xml: { description: 'an XML document', signature: /^\s*<[?!a-z]/i },
} satisfies Record<string, Kind>;

export type FileKind = keyof typeof KINDS | keyof typeof MARKUP;

function findKind<Name extends string>(kinds: Record<Name, Kind>, matches: (kind: Kind) => boolean): Name | undefined {
  return (Object.keys(kinds) as Name[]).find((name) => matches(kinds[name]));
}

/** `undefined` for plain text, JSON, and whatever is unknown. */
export function fileKind(bytes: Uint8Array): FileKind | undefined {
  const head = Buffer.from(bytes.subarray(0, HEAD_BYTES));
  // Without a byte-order mark and zeros, the markup of UTF-16 reads as that of UTF-8.
  const text = head
    .toString('latin1')
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '')
    .replaceAll('\0', '');
  return (
    findKind(KINDS, ({ signature, offset }) => signature.test(head.toString('hex', offset))) ??
    findKind(MARKUP, ({ signature }) => signature.test(text))
  );
}

export function isBinary(kind: FileKind): boolean {
  return kind in KINDS;
}

/** `wanted` completes "not", as in "a scene". `remedy` is for kinds that have none of their own. */
export function wrongKind(name: string, kind: FileKind, wanted: string, remedy: string): InvalidInputError {
  const known: Kind = { ...KINDS, ...MARKUP }[kind];
  return new InvalidInputError(`${name} is ${known.description}, not ${wanted}. ${known.remedy ?? remedy}`);
}
