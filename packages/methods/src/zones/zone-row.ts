// It imports nothing, so that the dashboard and the published types can share it.

/** The mean of less than this share of a zone says more of where the cloud lay than of the zone. */
export const LEAST_SEEN = 0.5;

/** One zone in one pass or period. docs/zones.md describes the columns, which differ by product. */
export interface ZoneRow extends Record<string, string | number | boolean | null | undefined> {
  zone: string;
  name: string;
  datetime: string;
  end_datetime?: string;
  product: string;
  collection: string;
  valid_share: number;
  valid_ha: number;
  mean: number | null;
  /** In a scene: the mean reflectance of the ground that was seen. Null where the item has none. */
  blue?: number | null;
  red?: number | null;
  /** It depends on the zone's other dates, so it is not stored. `markHaze` adds it to rows that have `blue`. */
  hazy?: boolean;
}
