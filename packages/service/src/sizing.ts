// The sizes that the infrastructure sets and the cost model assumes. docs/performance.md derives them.

export const MB_PER_VCPU = 1769;
/** For the functions that plan, assemble and sweep. */
export const WORKING_MB = 1024;
/** For those that mostly wait: ingest and publish. */
export const WAITING_MB = 512;
/** All the strips of a Sentinel-2 scene. With the queue's concurrency, it bounds the Lambdas running at once. */
export const MAP_CONCURRENCY = 11;
