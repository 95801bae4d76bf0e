// From the system that a layer states to WGS 84, with the datum shifts that rasters get.

import proj4 from 'proj4';
import { InvalidInputError } from '../errors.ts';
import { commonDefinition, type Definition, shiftFor, toDefinition, toProjection } from '../geo/crs.ts';
import datumNames from '../geo/datum-names.json' with { type: 'json' };
import shifts from '../geo/datum-shifts.json' with { type: 'json' };
import type { Point } from '../geo/polygons.ts';
import type { Notify, StatedSystem } from './layer.ts';
import { loadLibrary } from './libraries.ts';

export interface ToDegrees {
  isProjected: boolean;
  convert(point: Point): Point;
}

/** The code of the whole system comes last. */
const OWN_CODE = /(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\s*\]$/i;
const DATUM_NAME = /DATUM\["([^"]*)"/;
const RADIUS = /(?:SPHER|ELLIPS)OID\["[^"]*",\s*([\d.]+)/;
const SPHEROID = /SPHEROID\["[^"]*",[^[\]]*(?:\[[^\]]*\]\s*)?\]/;
/** Of WGS 84 and GRS 80. Datums on these lie within a metre or two of each other, unless they have a shift. */
const MODERN_RADIUS = 6_378_137;

function defineByCode(epsg: number): Definition | undefined {
  const common = commonDefinition(epsg);
  if (common) return { definition: common, unit: 1 };
  const { toProj4 } = loadLibrary('geotiff-geokeys-to-proj4');
  const found = [toProj4({ ProjectedCSTypeGeoKey: epsg }), toProj4({ GeographicTypeGeoKey: epsg })].find(
    ({ errors }) => Object.keys(errors).length === 0,
  );
  return found && toDefinition(found, shiftFor(epsg, shifts));
}

/** ESRI's WKT has neither codes nor shifts, so its datum is known by name alone. */
function withDatumShift(wkt: string, name: string, notify: Notify): string {
  if (wkt.includes('TOWGS84')) return wkt;
  const datum = DATUM_NAME.exec(wkt)?.[1] ?? '';
  const key = datum.toLowerCase().replace(/^d_|[^a-z\d+]/g, '');
  const shift = shiftFor(Number((datumNames as Record<string, number>)[key]), shifts);
  // WKT2 has no place for a shift.
  if (shift && SPHEROID.test(wkt)) return wkt.replace(SPHEROID, `$&,TOWGS84[${shift}]`);
  if (shift || Number(RADIUS.exec(wkt)?.[1]) !== MODERN_RADIUS)
    notify(
      `Warning: ${name}: the shift of its datum "${datum}" to WGS 84 is not known, so it may lie 100 m or more out of place. Save it in EPSG:4326.`,
    );
  return wkt;
}

function define({ epsg, wkt = '' }: StatedSystem, name: string, notify: Notify): Definition {
  const code = epsg ?? Number(OWN_CODE.exec(wkt)?.[1]);
  return (code && defineByCode(code)) || { definition: withDatumShift(wkt, name, notify), unit: 1 };
}

/** Nothing, if the coordinates are in WGS 84 already. */
export function openSystem(system: StatedSystem, name: string, notify: Notify): ToDegrees | undefined {
  if (system.epsg === 4326 || /^GEOGCS\["(GCS_)?WGS[ _](19)?84"/.test(system.wkt ?? '')) return undefined;
  try {
    if (system.wkt === undefined && !defineByCode(system.epsg ?? 0)) throw new Error('unknown code');
    const found = define(system, name, notify);
    const { toLonLat } = toProjection(found);
    // To a tenth of a millimetre, so that a zone's hash does not hang on the last bits of a sine.
    const rounded = (degrees: number): number => Math.round(degrees * 1e9) / 1e9;
    return {
      isProjected: !proj4.Proj(found.definition).names.includes('longlat'),
      convert(point) {
        const [longitude, latitude] = toLonLat(point);
        return [rounded(longitude), rounded(latitude)];
      },
    };
  } catch (cause) {
    const stated = system.epsg ? `EPSG:${system.epsg}` : (/"[^"]{1,80}"/.exec(system.wkt ?? '')?.[0] ?? 'its .prj');
    throw new InvalidInputError(
      `${name}: its coordinate system (${stated}) is not supported. Reproject it: ogr2ogr -t_srs EPSG:4326.`,
      { cause },
    );
  }
}
