// It imports nothing, so that the dashboard can share it.

/** A product's value at one place in one item. */
export interface PointObservation {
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
