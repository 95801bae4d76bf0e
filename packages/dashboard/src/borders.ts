// Land and borders from Natural Earth, so that the map needs no outside host.
import GeoJSON from 'ol/format/GeoJSON.js';
import VectorLayer from 'ol/layer/Vector.js';
import VectorSource from 'ol/source/Vector.js';
import { Fill, Stroke, Style } from 'ol/style.js';
import { feature, mesh } from 'topojson-client';
import type { GeometryCollection, MultiPolygon, Topology } from 'topojson-specification';
import atlasUrl from 'world-atlas/countries-50m.json?url';

type Atlas = Topology<{ countries: GeometryCollection; land: GeometryCollection }>;

const COUNTRY_CODES = { russia: '643', ukraine: '804' };
/** The coast is good to a few kilometres, and would mislead closer in. */
export const CLOSEST_ZOOM = 9;

/** Natural Earth draws who holds a place. We draw the internationally recognised border. */
function returnCrimea(atlas: Atlas): void {
  const [russia, ukraine] = [COUNTRY_CODES.russia, COUNTRY_CODES.ukraine].map(
    (code) => atlas.objects.countries.geometries.find(({ id }) => id === code) as MultiPolygon,
  );
  if (!russia || !ukraine) return;
  const crimea = feature(atlas, russia).geometry.coordinates.findIndex(([ring = []]) =>
    ring.every(([lon = 0, lat = 0]) => lon > 32 && lon < 37 && lat > 44 && lat < 47),
  );
  if (crimea >= 0) ukraine.arcs.push(...russia.arcs.splice(crimea, 1));
}

/** Some rings jump across the antimeridian, which would draw a line round the world. */
function unwrap(line: number[][]): void {
  for (const [index, point] of line.entries()) {
    const [lon = 0] = point;
    point[0] = lon + 360 * Math.round(((line[index - 1]?.[0] ?? lon) - lon) / 360);
  }
}

export function borderLayers(): { land: VectorLayer; borders: VectorLayer } {
  const [land, borders] = [new VectorSource(), new VectorSource()];
  const format = new GeoJSON({ featureProjection: 'EPSG:3857' });
  async function load(): Promise<void> {
    const atlas: Atlas = await (await fetch(new URL(atlasUrl, location.origin))).json();
    returnCrimea(atlas);
    const shores = feature(atlas, atlas.objects.land);
    for (const { geometry } of shores.features)
      if (geometry.type === 'MultiPolygon') geometry.coordinates.flat().forEach(unwrap);
    land.addFeatures(format.readFeatures(shores));
    borders.addFeatures(format.readFeatures(mesh(atlas, atlas.objects.countries, (a, b) => a !== b)));
  }
  // The map is of use without them.
  load().catch(console.warn);

  const layer = (source: VectorSource, style: Style): VectorLayer =>
    new VectorLayer({ source, style, maxZoom: CLOSEST_ZOOM });
  return {
    land: layer(land, new Style({ fill: new Fill({ color: '#e4e4df' }) })),
    borders: layer(borders, new Style({ stroke: new Stroke({ color: '#6b7470', width: 1 }) })),
  };
}
