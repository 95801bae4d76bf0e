// What can be asked of a catalog's scenes. The operations take these as options, and the monitor's config as entries.

import { knownKeys } from '@verdigrid/core/arrays';
import type { Settings } from '@verdigrid/core/settings';
import {
  ANALYSES,
  ANALYSIS_NAMES,
  analysisNeeds,
  analysisParts,
  COMPOSITE_METHODS,
  type CompositeMethod,
} from '@verdigrid/methods/series/analyses';
import { PERIOD_LENGTHS, type PeriodLength, seasonSchema } from '@verdigrid/methods/series/periods';
import * as z from 'zod';
import { flag } from './options/describe.ts';
import { yearSpan } from './options/from-text.ts';
import { OPTIONAL_DATES } from './options/shared.ts';
import { metres, wholeNumberIn } from './options/values.ts';

const USUAL_PERIOD = '10d';
/** For a seasonal analysis. */
export const USUAL_PRODUCT = 'ndvi';

const year = wholeNumberIn(1970, 2200);
const periodLength = z.enum(PERIOD_LENGTHS);
const compositeMethod = z.enum(knownKeys(COMPOSITE_METHODS));
const collections = flag(
  z.array(z.string()).min(1).readonly().optional(),
  'a,b',
  'take only these scenes (default: Sentinel-2, Landsat and HLS together)',
);

export const compositeRequestSchema = z.strictObject({
  product: flag(z.string(), 'id', 'such as ndvi'),
  period: flag(periodLength.optional(), 'length', 'one composite for each such period (default: one of all the dates)'),
  method: flag(compositeMethod.optional(), 'name', 'how to combine them (default: median, or mode for classes)'),
  collections,
});

export const seriesRequestSchema = z.strictObject({
  analysis: flag(z.enum(ANALYSIS_NAMES), 'name', 'what to make'),
  ...OPTIONAL_DATES,
  period: flag(
    periodLength.optional(),
    'length',
    `of the drought indices (default: ${USUAL_PERIOD}). The others then read composites, not scenes`,
  ),
  method: flag(compositeMethod.optional(), 'name', 'of those composites'),
  collections,
  reference: flag(
    z
      .tuple([year, year], 'expected the first and the last year, such as 2018 and 2023')
      .refine(([first, last]) => first <= last, 'give the earlier year first')
      .readonly()
      .optional(),
    'years',
    'for vci, tci and vhi: the years to compare with, such as 2018-2023 (default: all earlier years)',
    { fromText: yearSpan },
  ),
  droughtYear: flag(year.optional(), 'year', "for mcri: the region's worst year of drought"),
  product: flag(z.string().optional(), 'id', `for phenology and trend (default: ${USUAL_PRODUCT})`),
  resolution: flag(
    metres.optional(),
    'metres',
    'for phenology, trend and totals: coarser pixels, which are much quicker',
  ),
  season: flag(
    seasonSchema.optional(),
    'days',
    'for phenology and totals: these days of each year, such as 04-01/10-31 (default: a year from each anniversary of the first day)',
  ),
});

export type CompositeRequest = z.output<typeof compositeRequestSchema>;
export type SeriesRequest = z.output<typeof seriesRequestSchema>;
export type CubeRequest = CompositeRequest | SeriesRequest;
/** Of a periodic analysis. */
export type IndexRequest = SeriesRequest & { period: PeriodLength };

export function isPeriodic({ analysis }: SeriesRequest): boolean {
  return ANALYSES[analysis].span === 'period';
}

export function withPeriod<Request extends CubeRequest>(request: Request): Request & { period: PeriodLength } {
  return { ...request, period: request.period ?? USUAL_PERIOD };
}

/** The daily product that a request adds up, if it is for a total. */
export function summedProduct({ analysis: name }: SeriesRequest): string | undefined {
  const analysis = ANALYSES[name];
  return analysis.span === 'period' ? undefined : analysis.sums;
}

/** A total is best made from fpar, with each day's own weather. But that knows nothing of classes. */
export function canSumFpar(request: SeriesRequest, { weather, definitions }: Settings): boolean {
  const total = summedProduct(request);
  const isByClass = definitions.some(({ id, byClass }) => byClass && (id === 'gpp' || id === total));
  return Boolean(total && !request.product && weather && !isByClass);
}

/** Those that are given, and that would have no effect on the analysis. */
export function idleOptions(request: SeriesRequest): (keyof SeriesRequest)[] {
  const { analysis, product, period } = request;
  const [needs, { span }, total] = [analysisNeeds(analysis), ANALYSES[analysis], summedProduct(request)];
  const isUsed = {
    resolution: span !== 'period',
    season: span === 'season',
    product: span === 'period' ? product === needs.composites[0] : !total || product === total || product === 'fpar',
    droughtYear: needs.droughtYear,
    reference: needs.reference,
    method: span === 'period' || period !== undefined,
  };
  return knownKeys(isUsed).filter((option) => request[option] !== undefined && !isUsed[option]);
}

/** What is made in different ways stands in different collections. */
export function collectionName(...parts: (string | readonly string[] | undefined)[]): string {
  return parts.flatMap((part) => (typeof part === 'string' ? part : (part?.toSorted() ?? []))).join('-');
}

export function compositeCollection({ period, collections }: CompositeRequest, method: CompositeMethod): string {
  return collectionName('composite', method, period, collections);
}

/** Those that it may go into. Without a method, that depends on whether the product has classes. */
export function possibleCompositeCollections(request: CompositeRequest): string[] {
  const methods = request.method ? [request.method] : (['median', 'mode'] as const);
  return methods.map((method) => compositeCollection(request, method));
}

export function seriesCollection(request: SeriesRequest): string {
  const { period, method, reference, droughtYear, resolution, collections } = request;
  return isPeriodic(request)
    ? collectionName(
        'series',
        withPeriod(request).period,
        method,
        reference?.join('-'),
        droughtYear?.toString(),
        collections,
      )
    : collectionName(
        'series',
        period && `of-${period}`,
        method,
        resolution ? `${resolution}m` : undefined,
        collections,
      );
}

/** Missed cloud is darker and colder than the ground, so the maximum passes it over. It would be wetter. */
export function compositeFor({ period, method, collections }: IndexRequest, product: string): CompositeRequest {
  return { product, period, collections, method: method ?? (product === 'nwi' ? 'median' : 'max') };
}

/** The products of scenes that a request reads, with how it would composite them. The first has the grid tiles. */
export function requestSources(request: CubeRequest): CompositeRequest[] {
  if (!('analysis' in request)) return [request];
  const { analysis, product = summedProduct(request) ?? USUAL_PRODUCT, period, method, collections } = request;
  return isPeriodic(request)
    ? analysisNeeds(analysis).composites.map((source) => compositeFor(withPeriod(request), source))
    : [{ product, period, method, collections }];
}

/** A seasonal analysis of any product but the usual one is named after it. */
export function seasonalProductId(id: string, source: string): string {
  return source === USUAL_PRODUCT ? id : `${source}-${id}`;
}

/** The ids of all that a request makes, in its own collection. */
export function seriesProducts(request: SeriesRequest): string[] {
  const ids = analysisParts(request.analysis).flatMap(({ products }) => products.map(({ id }) => id));
  const { product = USUAL_PRODUCT } = request;
  return isPeriodic(request) || summedProduct(request) ? ids : ids.map((id) => seasonalProductId(id, product));
}
