// It imports nothing, so that the dashboard and the published types can share it.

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
