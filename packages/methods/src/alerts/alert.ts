// It imports nothing, so that the published types can share it.

/** The notice that an event has begun in a zone. */
export interface Alert {
  /** The same on any repeat. */
  id: string;
  /** The rule's name in the config. */
  rule: string;
  /** The name of the set of zones. */
  zones: string;
  /** The zone's id. */
  zone: string;
  /** The zone's name. */
  name: string;
  product: string;
  /** Of the observation that met the rule. */
  datetime: string;
  /** Of the zone's whole area, past the rule's bound. */
  share: number;
  /** Of the product, over what was seen of the zone. */
  mean: number | null;
  /** All of it in one sentence. */
  text: string;
}
