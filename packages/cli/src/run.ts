import { asUsage } from '@verdigrid/core/errors';
import { validate } from '@verdigrid/core/input/validate';
import type { SceneResult } from '@verdigrid/operations/results';
import { runLocally } from '@verdigrid/operations/scenes/local-runner';
import { readInputs } from '@verdigrid/stac/read/inputs';
import * as z from 'zod';
import { loadSettings } from './load-settings.ts';
import type { RunOptions } from './options.ts';

const pathOrObject = z.union([z.string(), z.looseObject({})], 'expected a path or an object');

const optionsSchema = z.strictObject({
  inputs: z.array(pathOrObject),
  out: z.string(),
  config: pathOrObject.optional(),
  products: z.array(z.string()).optional(),
  aoi: pathOrObject.optional(),
  bbox: z.unknown().optional(),
  threads: z.unknown().optional(),
  force: z.boolean().optional(),
  onProgress: z.function().optional(),
  onResult: z.function().optional(),
} satisfies Record<keyof RunOptions, z.ZodType>);

/**
 * Makes the products of each scene and publishes them in a STAC catalog.
 * A scene that fails is reported in its result. Only a wrong call throws, with `UsageError`.
 */
export async function run(options: RunOptions): Promise<SceneResult[]> {
  await asUsage(() => validate(optionsSchema, options, ''));
  const { inputs, out, force, threads, onProgress, onResult } = options;
  const { settings, sources } = await loadSettings(options);
  return runLocally(readInputs(sources, inputs), { out, settings, sources, threads, force, onProgress, onResult });
}
