// What the server tells the dashboard. It imports nothing, so that both sides can share it.

export interface Legend {
  id: string;
  title: string;
  description: string;
  unit: string;
  /** Where the product is valid. */
  limits: string;
  ramp: string;
  /** Evenly spaced along the stretch. */
  colours: readonly string[];
  /** In physical units. */
  stretch: readonly [number, number];
  /** For a class map, in place of the ramp. */
  classes?: readonly { value: number; title: string; colour: string }[] | undefined;
  /** Its pixels are colours, not values. */
  isPicture: boolean;
}

export interface ProductSummary extends Legend {
  /** Of composites or a series. Scenes of all sensors are one layer, which has none. */
  collection?: string | undefined;
  /** Those that its items are in. */
  collections: string[];
  /** The sets of zones that have statistics of it. */
  zones: string[];
  /** In degrees. East is past 180 where the data crosses the antimeridian. */
  bounds: readonly [number, number, number, number];
  /** Those with a valid pixel, oldest first. */
  days: string[];
}

export interface Overview {
  products: ProductSummary[];
  basemap?: { url: string; attribution?: string | undefined } | undefined;
}

export interface Observation {
  datetime: string;
  /** Null where the pixel is masked. */
  value: number | null;
  /** Its title, in a class map. */
  class?: string;
  collection: string;
  item: string;
  /** The COG. */
  href: string;
}

export interface History {
  product: string;
  unit: string;
  lon: number;
  lat: number;
  /** Oldest first. */
  observations: Observation[];
  /** Older scenes were left out, for the sake of the limit. */
  truncated: boolean;
}

/** One zone in one pass or period. docs/zones.md describes the columns, which differ by product. */
export interface ZoneRow extends Record<string, string | number | null | undefined> {
  zone: string;
  name: string;
  datetime: string;
  end_datetime?: string;
  product: string;
  collection: string;
  valid_share: number;
  valid_ha: number;
  mean: number | null;
}
