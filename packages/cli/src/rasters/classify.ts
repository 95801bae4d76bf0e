import { basename } from 'node:path';
import { at } from '@verdigrid/core/arrays';
import { asUsage, UsageError } from '@verdigrid/core/errors';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import type { Scene } from '@verdigrid/core/sensors/scene';
import { toScene } from '@verdigrid/core/sensors/to-scene';
import type { Settings } from '@verdigrid/core/settings';
import type { Reader } from '@verdigrid/core/storage/storage';
import { classifierProduct, loadClassifier } from '@verdigrid/methods/landcover/classifier';
import { stackScenes } from '@verdigrid/methods/landcover/stack';
import { loadTraining } from '@verdigrid/methods/landcover/training';
import { failedResult } from '@verdigrid/operations/scenes/job';
import { readInputs } from '@verdigrid/stac/read/inputs';
import { parseItem } from '@verdigrid/stac/read/item';
import { loadSettings } from '../load-settings.ts';
import type { SettingsOptions } from '../options.ts';
import { reportWork, type WorkOptions } from '../report-work.ts';
import { saveFile } from '../save-file.ts';
import { log } from '../terminal.ts';
import { type TrainingOptions, tellConfusion, train } from './train.ts';

export interface ClassifyOptions extends SettingsOptions, TrainingOptions, WorkOptions {
  training?: string;
  class?: string;
  model?: string;
  save?: string;
}

/** Oldest first. */
async function readScenes(sources: Reader, inputs: string[], settings: Settings): Promise<Scene[]> {
  const scenes: Scene[] = [];
  for await (const entry of readInputs(sources, inputs)) {
    scenes.push(toScene(parseItem(await entry.fetch(), entry.name), settings));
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

export async function classify(inputs: string[], options: ClassifyOptions): Promise<void> {
  checkCall(options);
  const { model, save } = options;
  const { settings, sources } = await loadSettings(options);
  const training = await asUsage(() => (options.training ? loadTraining(options.training, options.class) : undefined));
  const saved = await asUsage(() => (model ? loadClassifier(model) : undefined));
  const scenes = await asUsage(() => readScenes(sources, inputs, settings));
  const dates = saved?.scenes.length ?? scenes.length;
  if (dates > 1 && dates !== scenes.length)
    throw new UsageError(`${model} was trained on ${dates} dates. Give as many scenes, of the same times of year.`);
  const targets = dates > 1 ? [await asUsage(() => stackScenes(sources, scenes))] : scenes;

  await reportWork({ ...options, sources }, 'map', async function* (pipeline) {
    const trained = saved
      ? undefined
      : await asUsage(() => train(pipeline, at(targets, 0), scenes, settings, training, options));
    const heldOut = trained?.confusion;
    if (heldOut) tellConfusion(heldOut);
    if (trained && save) await saveFile(save, `${JSON.stringify(trained.classifier)}\n`, options.training ?? '');
    const wanted = [
      (trained
        ? classifierProduct(trained.classifier, basename(save ?? ''))
        : saved && classifierProduct(saved, basename(model ?? ''))) ?? [],
    ].flat();
    for (const scene of targets) {
      const result = await pipeline
        .run(scene, { ...settings, wanted, named: true })
        .catch((error) => failedResult(scene.id, error));
      yield Object.assign(result, { heldOut });
    }
  });
  if (save && dates === 1)
    log(`To classify every scene, put this in a config: ${JSON.stringify({ landcover: { model: save } })}`);
}
