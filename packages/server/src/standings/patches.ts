// A zone's weak patches on a day, as outlines.
import { at, mean, range } from '@verdigrid/core/arrays';
import { dayAfter, yearsBefore } from '@verdigrid/core/days';
import { toGeometry } from '@verdigrid/core/geo/geojson';
import { geodesicHectares } from '@verdigrid/core/geo/hectares';
import { mapPoints, type Point, type Polygon, rectangle } from '@verdigrid/core/geo/polygons';
import { toSignificant } from '@verdigrid/core/rounding';
import { NORMAL_YEARS } from '@verdigrid/methods/alerts/history/normals';
import type { Basis } from '@verdigrid/methods/standings/standing';
import { fieldPotential, findWeakPatches, withoutEdges } from '@verdigrid/methods/standings/weak-patches';
import type { ProductReader, Selection } from '@verdigrid/stac/catalog/product-reader';
import type { PatchList } from '../responses.ts';
import { type Courses, RANKED_PRODUCT } from './standings.ts';
import { type Detail, readZonePixels } from './zone-pixels.ts';

/** A district's pixels are coarse enough to mix several fields, whose crops change from year to year. */
const DETAIL: Record<Basis, Detail> = {
  neighbours: { mostPixels: 500 },
  history: { mostPixels: 128, leastMetres: 250 },
};
/** An earlier year's view may be this many days before or after. */
const NEAR_DAYS = 8;

export interface PatchRequest extends Pick<Courses, 'collection' | 'sceneCollection'> {
  zone: string;
  polygons: Polygon[];
  day: string;
  basis: Basis;
  /** What the neighbours had, if they were in season. */
  neighbours: number | null;
}

/** A field's are held against its own better parts or its neighbours, whichever has more, and a district's against the same ground in earlier years. */
export async function weakPatches(reader: ProductReader, request: PatchRequest): Promise<PatchList> {
  const { zone, polygons, day, basis, neighbours, collection, sceneCollection } = request;
  const source = collection ?? sceneCollection;
  const selection = { product: RANKED_PRODUCT, collections: source === undefined ? undefined : [source] };
  const during = (middle: string, days: number): Selection => ({
    ...selection,
    datetime: { from: dayAfter(middle, -days), to: dayAfter(middle, days) },
  });
  const against = basis === 'history' ? 'history' : 'field';
  const now = await readZonePixels(reader, polygons, during(day, 0), DETAIL[basis]);
  if (!now) return { type: 'FeatureCollection', day, against, judgedHectares: 0, features: [] };

  const { grid, projection } = now;
  const values = against === 'field' ? withoutEdges(now.values, grid.width) : now.values;
  const earlier = range(1, against === 'history' ? NORMAL_YEARS + 1 : 1).map((back) => {
    const then = during(yearsBefore(day, back), collection ? 0 : NEAR_DAYS);
    return readZonePixels(reader, polygons, then, DETAIL[basis], now.plan);
  });
  const years = (await Promise.all(earlier)).flatMap((year) => (year ? [year.values] : []));
  const expected =
    against === 'field'
      ? values.slice().fill(Math.max(fieldPotential(values), neighbours ?? 0))
      : values.map((_, pixel) => mean(years.map((year) => at(year, pixel)).filter((value) => !Number.isNaN(value))));

  const toDegrees = ([column, row]: Point): Point =>
    projection
      .toLonLat([grid.originX + column * grid.pixelWidth, grid.originY + row * grid.pixelHeight])
      .map((degrees) => Number(degrees.toFixed(7))) as Point;
  const features = findWeakPatches(values, expected, grid.width).map((patch, index) => {
    // Rows run south, so the rings turn the other way in degrees than GeoJSON wants.
    const outline = mapPoints([patch.outline.map((ring) => ring.toReversed())], toDegrees);
    const properties = {
      zone,
      patch: index + 1,
      day,
      hectares: toSignificant(geodesicHectares(outline), 3),
      ndvi: toSignificant(patch.value, 3),
      expected: toSignificant(patch.expected, 3),
    };
    return { type: 'Feature' as const, properties, geometry: toGeometry(outline) };
  });
  const judged = values.filter((value, pixel) => !Number.isNaN(value + at(expected, pixel))).length;
  const [left, top] = [Math.floor(grid.width / 2), Math.floor(grid.height / 2)];
  const pixelHectares = geodesicHectares(mapPoints([[rectangle([left, top, left + 1, top + 1])]], toDegrees));
  return {
    type: 'FeatureCollection',
    day,
    against,
    judgedHectares: toSignificant(judged * pixelHectares, 3),
    features,
  };
}
