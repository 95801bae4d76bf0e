import { at } from '@verdigrid/core/arrays';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import { counted } from '@verdigrid/core/plural';
import type { Scene } from '@verdigrid/core/sensors/scene';
import type { Settings } from '@verdigrid/core/settings';
import { CLASSIFIER_FORMAT, type Classifier, featureFormulas } from '@verdigrid/methods/landcover/classifier';
import { findClusters } from '@verdigrid/methods/landcover/clusters';
import type { Confusion } from '@verdigrid/methods/landcover/confusion';
import { withColours } from '@verdigrid/methods/landcover/kinds';
import { crossValidate, fitClasses } from '@verdigrid/methods/landcover/likelihood';
import { sampleEvenly, samplePatches, type Training } from '@verdigrid/methods/landcover/training';
import type { Context } from '../operation.ts';
import type { Pipeline } from '../scenes/local-pipeline.ts';

/** The others see the air more than the ground. */
const USUAL_BANDS = ['blue', 'green', 'red', 'rededge1', 'rededge2', 'rededge3', 'nir', 'nir08', 'swir16', 'swir22'];
const USUAL_CLUSTERS = 8;
const FEW_POLYGONS = 10;

export interface TrainingOptions {
  features?: readonly string[] | undefined;
  clusters?: number;
  majority?: Classifier['majority'];
}

export async function train(
  pipeline: Pipeline,
  stack: Scene,
  scenes: readonly Scene[],
  settings: Settings,
  training: Training | undefined,
  { features: named, clusters = USUAL_CLUSTERS, majority = 3 }: TrainingOptions,
  notice: Context['notice'],
): Promise<{ classifier: Classifier; confusion?: Confusion | undefined }> {
  const features = named?.slice() ?? USUAL_BANDS.filter((band) => scenes.every(({ bands }) => bands.has(band)));
  const formulas = featureFormulas(features.length > 0 ? features : ['red'], scenes.length);
  enforceLimit(
    'Features on all dates',
    formulas.length,
    LIMITS.features,
    'Take fewer dates, or name fewer --features, such as ndvi,ndii.',
  );
  const shared = { ...CLASSIFIER_FORMAT, scenes: scenes.map(({ id }) => id), features, majority };
  if (!training) {
    const found = findClusters(await sampleEvenly(await pipeline.scan(stack, settings, formulas)), clusters);
    const classes = withColours(
      found.map((cluster, index) => ({ value: index + 1, title: `Cluster ${index + 1}`, ...cluster })),
    );
    return { classifier: { ...shared, method: 'k-means', classes } };
  }

  const area = training.sites.flatMap(({ polygons }) => polygons);
  const patches = await samplePatches(await pipeline.scan(stack, { ...settings, area }, formulas), training);
  const unseen = patches.filter(({ pixels }) => pixels.length === 0).length;
  if (unseen > 0) notice(`Warning: no clear pixel has its centre in ${counted(unseen, 'polygon')}.`);
  const titles = training.classes.map(({ title }) => title);
  const scarce = titles.filter(
    (title) => patches.filter((patch) => patch.title === title && patch.pixels.length > 0).length < FEW_POLYGONS,
  );
  if (scarce.length > 0)
    notice(`Warning: under ${FEW_POLYGONS} polygons for ${scarce.join(', ')}. About 30 show how a class varies.`);

  const fitted = fitClasses(patches, titles);
  const confusion = crossValidate(patches, titles);
  const classes = withColours(training.classes).map((known, index) => ({ ...known, ...at(fitted, index) }));
  const heldOut = confusion && { pixels: confusion.pixels, accuracy: confusion.accuracy, kappa: confusion.kappa };
  return {
    classifier: { ...shared, method: 'maximum-likelihood', classes, heldOut },
    confusion,
  };
}
