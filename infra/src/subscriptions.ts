import { unique } from '@verdigrid/core/arrays';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { geographicBounds } from '@verdigrid/core/geo/antimeridian';
import type { Polygon } from '@verdigrid/core/geo/polygons';
import type { Source } from '@verdigrid/operations/config/sources';
import { SubscriptionFilter, Topic } from 'aws-cdk-lib/aws-sns';
import { SqsSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';

/** A scene across the antimeridian has its longitudes the other way round. None reaches further west or east than this. */
const SAFE_LONGITUDE = 160;

/** Boxes overlap when each begins before the other ends. Asking for "inside" would drop every border scene. */
function overlapFilters(area: readonly Polygon[]): Record<string, SubscriptionFilter> {
  const [west, south, east, north] = geographicBounds(area);
  const atMost = (limit: number): SubscriptionFilter =>
    SubscriptionFilter.numericFilter({ lessThanOrEqualTo: Math.ceil(limit * 100) / 100 });
  const atLeast = (limit: number): SubscriptionFilter =>
    SubscriptionFilter.numericFilter({ greaterThanOrEqualTo: Math.floor(limit * 100) / 100 });
  const isClearOfAntimeridian = west <= east && west > -SAFE_LONGITUDE && east < SAFE_LONGITUDE;
  return {
    'bbox.ll_lat': atMost(north),
    'bbox.ur_lat': atLeast(south),
    ...(isClearOfAntimeridian && { 'bbox.ll_lon': atMost(east), 'bbox.ur_lon': atLeast(west) }),
  };
}

/** A policy has five keys at most, so the cloud limit is left to the ingest function. */
function buildFilterPolicy(
  sources: readonly Source[],
  area: readonly Polygon[],
): Record<string, SubscriptionFilter> | undefined {
  if (!sources.every(({ topicHasAttributes }) => topicHasAttributes)) return undefined;
  const allowlist = unique(sources.flatMap(({ collections }) => collections));
  const takesAll = sources.some(({ collections }) => collections.length === 0);
  return { ...(!takesAll && { collection: SubscriptionFilter.stringFilter({ allowlist }) }), ...overlapFilters(area) };
}

/** One subscription for each topic, since SNS allows no second one to the same queue. */
export function subscribeToSources(
  scope: Construct,
  queue: IQueue,
  sources: readonly Source[],
  area: readonly Polygon[],
): void {
  for (const arn of unique(sources.flatMap(({ topic }) => topic ?? []))) {
    const filterPolicy = buildFilterPolicy(
      sources.filter(({ topic }) => topic === arn),
      area,
    );
    // Not raw delivery, which drops a message that has more than ten attributes.
    Topic.fromTopicArn(scope, `Source${fingerprint(arn)}`, arn).addSubscription(
      new SqsSubscription(queue, { filterPolicy }),
    );
  }
}
