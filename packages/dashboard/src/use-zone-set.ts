// What the page knows of the set of zones that it shows.
import { geographicBounds } from '@verdigrid/core/geo/antimeridian';
import type { Bounds } from '@verdigrid/core/geo/grid';
import type { Polygon } from '@verdigrid/core/geo/polygons';
import { describeStanding, gradeOf, isBehind, type Standing } from '@verdigrid/methods/standings/standing';
import type { ZoneRow } from '@verdigrid/methods/zones/zone-row';
import type { ProductSummary, StandingList } from '@verdigrid/server/responses';
import { useMemo } from 'preact/hooks';
import { colourScale } from './colour.ts';
import { valueText } from './format.ts';
import { outlinesPath, standingsPath, zoneRowsPath } from './paths.ts';
import { type Loaded, useJson } from './use-json.ts';
import type { View } from './view.ts';
import type { ZoneMap } from './zone-layer.ts';

interface Outlines {
  features: {
    id: string;
    properties: { name: string; hectares: number };
    geometry: { type: string; coordinates: unknown };
  }[];
}

export interface ChosenZone {
  id: string;
  name: string;
  hectares: number;
  bbox: Bounds;
  standing: Standing | undefined;
}

export interface ZoneSet {
  outlines: Loaded<Outlines>;
  standings: Loaded<StandingList>;
  /** Each zone's mean of the product, where the view asks for them. Lowest first. */
  means: Loaded<{ rows: ZoneRow[] }>;
  meansPath: string | undefined;
  colourFor(value: number): string;
  map: ZoneMap | undefined;
  bounds: Bounds | undefined;
  chosen: ChosenZone | undefined;
  /** What the map's fill shows of a zone. */
  describe(zone: string): string | undefined;
}

interface ZoneSetRequest extends Pick<View, 'zone' | 'fill' | 'date' | 'rescale'> {
  set: string | undefined;
  product: ProductSummary;
  /** The period of the means, if they are wanted. */
  datetime: string | undefined;
}

/** The server has checked them, and checking 10,000 again would be felt. */
const polygonsIn = ({ geometry }: Outlines['features'][0]): Polygon[] =>
  geometry.type === 'Polygon' ? [geometry.coordinates as Polygon] : (geometry.coordinates as Polygon[]);

export function useZoneSet({ set, product, zone, fill, date, rescale, datetime }: ZoneSetRequest): ZoneSet {
  const outlines = useJson<Outlines>(set && outlinesPath(set));
  const standings = useJson<StandingList>(set && standingsPath(set, { date }));
  const meansPath = set && datetime && zoneRowsPath(set, product, { datetime });
  const means = useJson<{ rows: ZoneRow[] }>(meansPath);
  const colourFor = useMemo(() => colourScale(product, rescale), [product, rescale]);
  const [features, ranked, rows] = [outlines.data?.features, standings.data?.standings, means.data?.rows];

  const map = useMemo(() => {
    // Over the pixels, only those that are behind stand out.
    const graded = fill ? ranked : ranked?.filter(isBehind);
    const colours =
      fill === 'mean'
        ? new Map(rows?.map((row) => [row.zone, colourFor(row.mean ?? 0)]))
        : new Map(graded?.map((standing) => [standing.zone, gradeOf(standing).colour]));
    return outlines.data && { outlines: outlines.data, colours, isFilled: Boolean(fill) };
  }, [outlines.data, ranked, rows, colourFor, fill]);
  const bounds = useMemo(() => features && geographicBounds(features.flatMap(polygonsIn)), [features]);
  const outline = useMemo(() => features?.find(({ id }) => id === zone), [features, zone]);
  const bbox = useMemo(() => outline && geographicBounds(polygonsIn(outline)), [outline]);
  const standingOf = (id: string | undefined): Standing | undefined => ranked?.find((standing) => standing.zone === id);

  function describe(id: string): string | undefined {
    const [mean, standing] = [rows?.find((row) => row.zone === id)?.mean, standingOf(id)];
    if (fill !== 'mean') return standing && describeStanding(standing);
    return typeof mean === 'number' ? `${product.id} ${valueText(mean, product.unit)}` : undefined;
  }
  const chosen = outline && bbox && { id: outline.id, ...outline.properties, bbox, standing: standingOf(zone) };
  return { outlines, standings, means, meansPath, colourFor, map, bounds, chosen, describe };
}
