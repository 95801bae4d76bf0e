import { errorMessage, InvalidInputError, VerdigridError } from '../errors.ts';

/** A feature as its file has it. */
export interface SourceFeature {
  /** GeoJSON's own. Other formats' row numbers are no names, so they give none. */
  id?: unknown;
  properties: Record<string, unknown>;
  /** GeoJSON in the layer's coordinates, not yet checked. */
  geometry: unknown;
}

/** A coordinate system as a file states it. */
export interface StatedSystem {
  epsg?: number | undefined;
  wkt?: string | undefined;
}

/** What every format is read into: a GeoJSON file, a Shapefile, a KML document, or a table of a GeoPackage. */
export interface OutlineLayer {
  /** For messages. */
  name: string;
  /** Of a table that shares its file with others. Other layers go by their file's name. */
  title?: string | undefined;
  format: 'GeoJSON' | 'Shapefile' | 'KML' | 'GeoPackage';
  system?: StatedSystem | undefined;
  features: SourceFeature[];
}

/** Tells the user of something that does not stop the work. */
export type Notify = (text: string) => void;

/** Whatever a parser throws on a damaged file becomes an error that names the file. */
export function explainDamage<T>(name: string, format: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    if (cause instanceof VerdigridError) throw cause;
    const reason = cause instanceof RangeError ? 'it is cut short or damaged' : errorMessage(cause).slice(0, 200);
    throw new InvalidInputError(`${name} cannot be read as ${format}: ${reason}. Export or copy it again.`, { cause });
  }
}
