// What the service's operations give. It imports only plain types, because the published types are made from it.

import type { RuleStatus } from '@verdigrid/methods/alerts/alert';

/** What is done, queued and failed in a catalog. */
export interface Status {
  /** How many items are published. */
  done: number;
  /** The same, by collection. */
  collections: Record<string, number>;
  /** Approximate, as SQS gives them. Absent for a catalog without a service. */
  queue?: { waiting: number; inFlight: number; deadLetters: number } | undefined;
  /** Oldest first. `state` is `invalid`, `retrying` or `failed`. */
  failures: { id: string; state: string; error: string; time: string }[];
  /** The monitor's rules. Absent for a catalog without any. */
  rules?: RuleStatus[] | undefined;
}

/** What a backfill would do. */
export interface BackfillEstimate {
  /** The scenes that the search gave. */
  found: number;
  /** Those of them in the area and under the cloud limit. */
  relevant: number;
  /** Those of these that the catalog lacks. */
  scenes: number;
  /** For the service, in dollars and gigabytes. */
  estimate: { processing: number; storageMonthly: number; gigabytes: number };
}

/** Scenes that were handed to the service. */
export interface Queued {
  queued: number;
  /** After a retry: the dead letters that were moved back. */
  deadLetters?: number;
}

/** Failure records that were deleted. */
export interface Discarded {
  discarded: number;
}
