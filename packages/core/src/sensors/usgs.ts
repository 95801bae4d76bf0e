// The USGS's own items: each holds half a scene, and their https addresses need a login.

import { existsSync } from 'node:fs';
import { hrefFileName, isLocal } from '../storage/href.ts';
import { PRODUCT_ID } from './landsat-names.ts';
import type { SourceAsset, SourceItem } from './source-item.ts';

const BEHIND_LOGIN = 'https://landsatlook.usgs.gov/data/';
const BUCKET = 's3://usgs-landsat/';

/** Older items do not list the S3 address, but it follows the same path. */
export function withoutLogin(href: string, s3Href?: string): string {
  return href.startsWith(BEHIND_LOGIN) ? (s3Href ?? BUCKET + href.slice(BEHIND_LOGIN.length)) : href;
}

/** Reflectance and temperature are published as two items, over files that lie together. Either one gives the whole scene. */
function otherHalf(item: SourceItem, suffixes: readonly string[]): SourceAsset[] {
  const sample = item.assets.find(({ href }) => PRODUCT_ID.test(hrefFileName(href)))?.href ?? '';
  const match = PRODUCT_ID.exec(hrefFileName(sample));
  // Only an L2SP product has temperature. Over plain HTTP, the mirror may hold just the one half.
  if (
    !/^landsat-c2l2-s[rt]$/.test(item.collection ?? '') ||
    match?.groups?.level !== 'L2SP' ||
    sample.startsWith('http')
  )
    return [];

  const prefix = sample.slice(0, -hrefFileName(sample).length) + match[0];
  const half = item.collection?.endsWith('-sr') ? 'ST_' : 'SR_';
  return suffixes
    .filter((suffix) => suffix.startsWith(half))
    .map((suffix) => ({ key: suffix, href: `${prefix}_${suffix}.TIF`, isJpeg2000: false, bands: [{}] }))
    .filter(({ href }) => !isLocal(href) || existsSync(href));
}

/** `suffixes` are how the names of a scene's files end. */
export function completeUsgsItem(item: SourceItem, suffixes: readonly string[]): SourceItem {
  const readable = {
    ...item,
    assets: item.assets.map((asset) => ({ ...asset, href: withoutLogin(asset.href, asset.s3Href) })),
  };
  return { ...readable, assets: [...readable.assets, ...otherHalf(readable, suffixes)] };
}
