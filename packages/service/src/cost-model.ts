// Estimates latency and dollars on AWS from what a full scene was measured to take here.

import { clipAroundGlobe, geographicBounds, unwrapBounds } from '@verdigrid/core/geo/antimeridian';
import { geodesicHectares } from '@verdigrid/core/geo/hectares';
import { LANDSAT } from '@verdigrid/core/sensors/landsat';
import type { SourceItem } from '@verdigrid/core/sensors/source-item';
import type { Settings } from '@verdigrid/core/settings';
import { BUILT_IN_PRODUCTS } from '@verdigrid/methods/built-in-products';
import PROFILES from './cost-profile.json' with { type: 'json' };
import { PRICES } from './prices.ts';
import { MAP_CONCURRENCY, MB_PER_VCPU, WAITING_MB, WORKING_MB } from './sizing.ts';

/** One kind of step, summed over a scene's invocations of it. */
export interface StepProfile {
  invocations: number;
  cpuSeconds: number;
  megabytesRead: number;
  megabytesWritten: number;
}

/** Some products of a full, nearly clear scene. `npm run bench:cost` measures it. */
export interface SceneProfile {
  products: number;
  strip: StepProfile;
  assemble: StepProfile;
  resultMegabytes: number;
  /** By S3's two prices. */
  gets: number;
  puts: number;
}

export interface Estimate {
  seconds: number;
  /** In dollars. */
  processing: number;
  storageMonthly: number;
  gigabytes: number;
}

/** The start of a run, three SQS calls, an SNS message, and about 30 kB of logs. */
const MESSAGING_DOLLARS = 1e-6 + 3 * PRICES.sqsRequest + 0.5e-6 + 30e-6 * PRICES.logsGb;
const EXPRESS_GB = 0.0625;

/** What could not be measured without AWS. */
const ASSUMED = {
  megabytesPerSecond: 78,
  /** TLS, which the local cloud lacks. */
  cpuSecondsPerGigabyte: 2,
  /** A Graviton vCPU's time for the work of one of the benchmark's. */
  cpuSlowness: 1.5,
  /** An invocation's own start, and its small requests. */
  invocationSeconds: 0.3,
  planSeconds: 1,
  publishSeconds: 1,
};

/** One invocation's time on Lambda. Reading overlaps computing. A strip then writes; other steps write as they read. */
export function stepSeconds(step: StepProfile, memoryMb: number, share = 1, writesAfter = false): number {
  const [read, written] = [
    step.megabytesRead / ASSUMED.megabytesPerSecond,
    step.megabytesWritten / ASSUMED.megabytesPerSecond,
  ];
  const cpu =
    step.cpuSeconds * ASSUMED.cpuSlowness +
    ((step.megabytesRead + step.megabytesWritten) / 1000) * ASSUMED.cpuSecondsPerGigabyte;
  const computing = cpu / (memoryMb / MB_PER_VCPU);
  const work = writesAfter ? Math.max(read, computing) + written : Math.max(read + written, computing);
  return ASSUMED.invocationSeconds + (work * share) / step.invocations;
}

/** `share` scales the pixels: for cloud, for a border, or for other products. Requests are left as they are. */
export function estimateScene(profile: SceneProfile, stripMemoryMb: number, share = 1): Estimate {
  const { strip, assemble } = profile;
  const stripSeconds = stepSeconds(strip, stripMemoryMb, share, true);
  const assembleSeconds = stepSeconds(assemble, WORKING_MB, share);
  const rounds = ({ invocations }: StepProfile): number => Math.ceil(invocations / MAP_CONCURRENCY);
  const seconds =
    ASSUMED.planSeconds + rounds(strip) * stripSeconds + rounds(assemble) * assembleSeconds + ASSUMED.publishSeconds;

  const mbSeconds =
    stripMemoryMb * strip.invocations * stripSeconds +
    WORKING_MB * (assemble.invocations * assembleSeconds + ASSUMED.planSeconds) +
    WAITING_MB * (seconds + ASSUMED.publishSeconds);
  const lambda =
    (mbSeconds / 1024) * PRICES.lambdaGbSecond + (strip.invocations + assemble.invocations + 3) * PRICES.invocation;
  const rest =
    profile.gets * PRICES.get +
    profile.puts * PRICES.put +
    seconds * EXPRESS_GB * PRICES.expressGbSecond +
    MESSAGING_DOLLARS;
  const gigabytes = (profile.resultMegabytes * share) / 1000;
  return { seconds, processing: lambda + rest, storageMonthly: gigabytes * PRICES.gbMonth, gigabytes };
}

/** The ground of the scenes that the profiles were measured on. */
const FULL_SCENE_HECTARES = { 'sentinel-2': 1_205_604, landsat: 3_330_000 };

/** The area is cut to the footprint's box, which is near enough and quick. A scene without a footprint counts whole. */
function shareOfFullScene({ footprint }: SourceItem, { area }: Settings, fullHectares: number): number {
  if (footprint.length === 0) return 1;
  const inArea = area ? geodesicHectares(clipAroundGlobe(area, unwrapBounds(geographicBounds(footprint)))) : Infinity;
  return Math.min(1, Math.min(inArea, geodesicHectares(footprint)) / fullHectares);
}

/** Without a list, a scene gets the defaults that its sensor can give, as `usual` did, and whatever the config adds. */
function countProducts({ named, wanted }: Settings, usual: SceneProfile): number {
  if (named) return wanted.length;
  const isUsual = (id: string): boolean => BUILT_IN_PRODUCTS.some((product) => product.isDefault && product.id === id);
  return usual.products + wanted.filter(({ id }) => !isUsual(id)).length;
}

/** Any scene that is not Landsat is priced as Sentinel-2, the larger. */
export function estimateItem(item: SourceItem, settings: Settings, stripMemoryMb: number): Estimate {
  const profiles = settings.wanted.some(({ isCompact }) => isCompact) ? PROFILES.compact : PROFILES.full;
  const sensor = LANDSAT.recognises(item) ? 'landsat' : 'sentinel-2';
  const profile: SceneProfile = profiles[sensor];
  const clear = 1 - (Number(item.properties['eo:cloud_cover']) || 0) / 100;
  const products = countProducts(settings, PROFILES.full[sensor]) / profile.products;
  return estimateScene(
    profile,
    stripMemoryMb,
    clear * products * shareOfFullScene(item, settings, FULL_SCENE_HECTARES[sensor]),
  );
}
