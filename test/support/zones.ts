import { rectangle } from '@verdigrid/core/geo/polygons';
import proj4 from 'proj4';
import { jsonFile } from './folders.ts';
import { ORIGIN } from './scenes.ts';

/** From metres east and south of the synthetic scenes' corner. */
export function lonLatAt([east, south]) {
  return proj4('EPSG:32636', 'EPSG:4326', [ORIGIN.originX + east, ORIGIN.originY - south]);
}

/** The rings of a box, in those metres. */
export function plot(left, top, right, bottom) {
  return [rectangle([left, top, right, bottom]).map(lonLatAt)];
}

/** Each zone is its properties and its rings. */
export function zonesFile(zones) {
  const features = zones.map(([properties, coordinates]) => ({
    type: 'Feature',
    properties: typeof properties === 'string' ? { name: properties } : properties,
    geometry: { type: 'Polygon', coordinates },
  }));
  return jsonFile({ type: 'FeatureCollection', features }, 'zones.geojson');
}
