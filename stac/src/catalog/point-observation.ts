// It imports nothing, so that the dashboard can share it.

/** A product's value at one place in one pass or period. */
export interface PointObservation {
  datetime: string;
  /** Local. For a period, its first. */
  day: string;
  /** Null where the pixel is masked. */
  value: number | null;
  /** Its title, in a class map. */
  class?: string;
  collection: string;
  item: string;
  /** The COG. */
  href: string;
}
