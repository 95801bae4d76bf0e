import { basename } from 'node:path';
import { at } from '@verdigrid/core/arrays';
import { asUsage, UsageError } from '@verdigrid/core/errors';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import { outlinePaths } from '@verdigrid/core/outlines/read';
import { readScene } from '@verdigrid/core/sensors/read-scene';
import type { Scene } from '@verdigrid/core/sensors/scene';
import type { Settings } from '@verdigrid/core/settings';
import type { Reader } from '@verdigrid/core/storage/storage';
import { classifierProduct, loadClassifier, majoritySide } from '@verdigrid/methods/landcover/classifier';
import { stackScenes } from '@verdigrid/methods/landcover/stack';
import { loadTraining } from '@verdigrid/methods/landcover/training';
import { readInputs } from '@verdigrid/stac/read/inputs';
import { parseItem } from '@verdigrid/stac/read/item';
import * as z from 'zod';
import { loadSettings } from '../config/load-settings.ts';
import { collectResults } from '../context.ts';
import { train } from '../landcover/train.ts';
import { type Context, defineOperation } from '../operation.ts';
import { flag } from '../options/describe.ts';
import { formulaList } from '../options/from-text.ts';
import {
  AREA_OPTIONS,
  configOption,
  inputsArgument,
  outlinesOption,
  outOption,
  WORK_OPTIONS,
} from '../options/shared.ts';
import { formulas, outlines, wholeNumberIn } from '../options/values.ts';
import type { ClassifyResult } from '../results.ts';
import { saveFile } from '../save-file.ts';
import { failedResult } from '../scenes/job.ts';

const optionsSchema = z.strictObject({
  inputs: inputsArgument('a scene, as for run. Several dates of one place are classified together'),
  out: outOption,
  training: outlinesOption(outlines.optional(), 'polygons, each with its class'),
  class: flag(
    z.string().optional(),
    'property',
    'which holds the class (default: class, label, landcover, type or name)',
  ),
  clusters: flag(wholeNumberIn(2, 32).optional(), 'n', 'without polygons: how many to find (default: 8)'),
  features: flag(formulas.optional(), 'a,b', 'bands, products or formulas (default: the reflectance bands)', {
    fromText: formulaList,
  }),
  majority: flag(
    majoritySide.optional(),
    'pixels',
    "the majority filter's side: 3, 5 or 7, or 1 for none (default: 3)",
  ),
  save: flag(z.string().optional(), 'file', 'write the trained model'),
  model: flag(z.string().optional(), 'file', 'apply a saved one, and train nothing'),
  config: configOption('masks, sensors and your own products'),
  ...AREA_OPTIONS,
  ...WORK_OPTIONS,
});

type ClassifyOptions = z.output<typeof optionsSchema>;

/** Oldest first. */
async function readScenes(sources: Reader, inputs: ClassifyOptions['inputs'], settings: Settings): Promise<Scene[]> {
  const scenes: Scene[] = [];
  for await (const entry of readInputs(sources, inputs)) {
    scenes.push(await readScene(sources, parseItem(await entry.fetch(), entry.name), settings));
    enforceLimit(
      'Scenes to classify',
      scenes.length,
      LIMITS.stackFiles,
      'Name the model in a config, and use: verdigrid run',
    );
  }
  if (scenes.length === 0) throw new UsageError('The inputs hold no scene.');
  return scenes.sort((a, b) => a.datetime.localeCompare(b.datetime));
}

function checkCall({ training, clusters, model, save, features, majority, class: property }: ClassifyOptions): void {
  if ([training, clusters, model].filter((given) => given !== undefined).length > 1)
    throw new UsageError('Give only one of --training, --clusters and --model.');
  if (model && [save, features, majority].some((given) => given !== undefined))
    throw new UsageError('--model fixes the features and the filter, and is saved already. Leave those options out.');
  if (property && !training) throw new UsageError('--class goes with --training.');
}

async function classifyScenes(options: ClassifyOptions, context: Context): Promise<ClassifyResult[]> {
  checkCall(options);
  const { model, save } = options;
  const { settings, sources } = await loadSettings(options, context.notice);
  const training = await asUsage(() =>
    options.training ? loadTraining(options.training, options.class, context.notice) : undefined,
  );
  const saved = await asUsage(() => (model ? loadClassifier(model) : undefined));
  const scenes = await asUsage(() => readScenes(sources, options.inputs, settings));
  const dates = saved?.scenes.length ?? scenes.length;
  if (dates > 1 && dates !== scenes.length)
    throw new UsageError(`${model} was trained on ${dates} dates. Give as many scenes, of the same times of year.`);
  const targets = dates > 1 ? [await asUsage(() => stackScenes(scenes))] : scenes;

  const results = await collectResults(context, { ...options, sources }, async function* (pipeline) {
    const { classifier, confusion: heldOut } = saved
      ? { classifier: saved, confusion: undefined }
      : await asUsage(() => train(pipeline, at(targets, 0), scenes, settings, training, options, context.notice));
    if (save) await saveFile(save, `${JSON.stringify(classifier)}\n`, ...outlinePaths(options.training));
    const wanted = [classifierProduct(classifier, basename(model ?? save ?? ''))];
    for (const scene of targets) {
      const result = await pipeline
        .run(scene, { ...settings, wanted, named: true })
        .catch((error) => failedResult(scene.id, error));
      yield { ...result, heldOut };
    }
  });
  if (save && dates === 1)
    context.notice(`To classify every scene, put this in a config: ${JSON.stringify({ landcover: { model: save } })}`);
  return results;
}

export default defineOperation({
  name: 'classify',
  summary: 'map land cover: by maximum likelihood from training polygons, or by k-means without them',
  options: optionsSchema,
  resultNoun: 'map',
  perform: classifyScenes,
});
