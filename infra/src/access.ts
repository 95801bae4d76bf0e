// What each function may do in S3, as data. A test holds the handlers' real calls against it.

import { LEGEND_SUFFIX } from '@verdigrid/core/tiff/class-legend';
import type { HandlerName } from '@verdigrid/functions/contract';
import {
  ALERTS,
  ATTEMPTS,
  CHANGE_MARKS,
  COLLECTIONS,
  DONE,
  FAILED,
  INBOX,
  INDEX,
  ITEM_FILE,
  PACKED,
  REVIEW_KEY,
  ROOT_KEY,
  SCRATCH,
  SUMS,
  SWEEP_KEY,
  TIDY,
  WEATHER,
  ZONES,
} from '@verdigrid/stac/catalog/layout';
import { Stack } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IBucket } from 'aws-cdk-lib/aws-s3';

const under = (...prefixes: string[]): string[] => prefixes.map((prefix) => `${prefix}*`);
const DOCUMENTS = [ROOT_KEY, `${COLLECTIONS}*.json`];
const FILES = ['.tif', '.png', LEGEND_SUFFIX].map((ending) => `${COLLECTIONS}*${ending}`);

interface Access {
  read: string[];
  write?: string[];
  delete?: string[];
  /** Also what makes a missing key answer 404 and not 403. */
  list?: boolean;
  /** The inbox, and the sources' buckets. */
  readsScenes?: boolean;
}

const ACCESS: Record<HandlerName, Access> = {
  ingest: {
    read: under(COLLECTIONS, DONE, ATTEMPTS, WEATHER),
    write: under(SCRATCH, FAILED, ATTEMPTS, WEATHER),
    delete: under(SCRATCH, FAILED, ATTEMPTS),
    list: true,
    readsScenes: true,
  },
  plan: {
    read: under(SCRATCH, COLLECTIONS, DONE, WEATHER),
    write: under(SCRATCH, TIDY, WEATHER),
    list: true,
    readsScenes: true,
  },
  strip: { read: under(SCRATCH), write: under(SCRATCH), readsScenes: true },
  assemble: { read: [...under(SCRATCH), `${COLLECTIONS}*.tif`], write: [...under(SCRATCH), ...FILES] },
  publish: {
    read: [...under(SCRATCH, INDEX), ...DOCUMENTS],
    write: [...DOCUMENTS, ...under(DONE, INDEX, CHANGE_MARKS)],
    list: true,
  },
  http: { read: [ROOT_KEY, ...under(COLLECTIONS, INDEX, PACKED, ZONES, ALERTS)], list: true },
  monitor: {
    read: [ROOT_KEY, REVIEW_KEY, ...under(COLLECTIONS, DONE, INDEX, PACKED, ZONES, SUMS, ALERTS, ATTEMPTS, WEATHER)],
    write: [
      ...DOCUMENTS,
      ...FILES,
      REVIEW_KEY,
      ...under(DONE, TIDY, INDEX, CHANGE_MARKS, ZONES, SUMS, ALERTS, FAILED, ATTEMPTS, WEATHER),
    ],
    delete: under(FAILED, ATTEMPTS),
    list: true,
  },
  sweep: {
    read: [SWEEP_KEY, ...under(COLLECTIONS, DONE, FAILED, INDEX, PACKED, WEATHER)],
    write: [SWEEP_KEY, `${COLLECTIONS}*/${ITEM_FILE}`, ...under(DONE, TIDY, INDEX, PACKED, WEATHER)],
    delete: [...FILES, ...under(DONE, TIDY, CHANGE_MARKS)],
    list: true,
    // To tell whether a scene is done, it may need the band descriptions in its files.
    readsScenes: true,
  },
};

export function storageStatements(
  name: HandlerName,
  bucket: IBucket,
  sourceBuckets: readonly string[],
): PolicyStatement[] {
  const { read, write = [], delete: deleted = [], list, readsScenes } = ACCESS[name];
  const objects = (keys: string[]): string[] => keys.map((key) => bucket.arnForObjects(key));
  const sources = sourceBuckets.map((source) => `arn:${Stack.of(bucket).partition}:s3:::${source}/*`);
  const isLarge = ['strip', 'assemble', 'monitor'].includes(name);
  return [
    {
      actions: ['s3:GetObject'],
      resources: [...objects(read), ...(readsScenes ? [...objects(under(INBOX)), ...sources] : [])],
    },
    { actions: ['s3:PutObject', ...(isLarge ? ['s3:AbortMultipartUpload'] : [])], resources: objects(write) },
    { actions: ['s3:DeleteObject'], resources: objects(deleted) },
    { actions: ['s3:ListBucket'], resources: list ? [bucket.bucketArn] : [] },
  ].flatMap((statement) => (statement.resources.length > 0 ? new PolicyStatement(statement) : []));
}
