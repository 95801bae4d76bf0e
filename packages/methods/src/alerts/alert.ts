// It imports nothing, so that the dashboard and the published types can share it.

/** An event in a zone. It is sent once as a notice, and the catalog keeps it with its end. */
export interface Alert {
  /** The same on any repeat. */
  id: string;
  /** The rule's name in the config. */
  rule: string;
  /** What the rule holds the zone against: `bound`, `neighbours` or `history`. */
  against: string;
  /** The name of the set of zones. */
  zones: string;
  /** The zone's id. */
  zone: string;
  /** The zone's name. */
  name: string;
  product: string;
  /** Of the observation that confirmed the event. The figures are that observation's. */
  datetime: string;
  /** The local day of that observation. For a composite, the first of its period. */
  day: string;
  /** The local day on which the event was first seen. */
  start: string;
  /** The local day on which the zone was seen to have recovered, or the first after its season. Null until then. */
  end: string | null;
  /** What the rule judged: `share` for a fixed bound, and otherwise `mean`. */
  value: number;
  /** What `value` was held against: the rule's `share` for a fixed bound, and otherwise the mean that was expected. */
  expected: number;
  /** Of the zone's whole area, that which was past the bound. For a rule without one, that which was seen. */
  share: number;
  /** Of the zone's whole area, that which was seen, as in the zone's row. */
  valid_share: number;
  /** Of the product, over what was seen of the zone, as in the zone's row. */
  mean: number | null;
  /** All of it in words. */
  text: string;
  /** To the zone on that day in the dashboard. Where the site is not known, it begins with "/". */
  link: string;
}

/** How a rule stood when the monitor last ran. */
export interface RuleStatus {
  rule: string;
  /** How many of its events have not ended. */
  open: number;
  /** Why it cannot fire yet, in all or some of its zones, or cannot be heard. */
  reasons: string[];
}
