import { InvalidInputError } from '@verdigrid/core/errors';
import { buildFormula } from '@verdigrid/core/formula/build';
import { Graph, type NodeId } from '@verdigrid/core/formula/graph';
import { variableName } from '@verdigrid/core/products/definition';
import { findProduct } from '@verdigrid/core/products/find';
import { ProductResolver } from '@verdigrid/core/products/resolve';
import { MissingInputError } from '@verdigrid/core/products/scene-inputs';
import { INPUT_NAMES, LANDCOVER } from '@verdigrid/core/sensors/band-names';
import { type Band, bareScene } from '@verdigrid/core/sensors/scene';
import { centreWavelengths } from '@verdigrid/core/sensors/wavelengths';
import type { Settings } from '@verdigrid/core/settings';
import { ANALYSIS_NAMES } from '@verdigrid/methods/series/analyses';
import { canSumFpar, isPeriodic, requestSources, type SeriesRequest, seriesProducts } from '../requests.ts';
import type { Monitor } from './monitor.ts';

/** Tries each formula on a scene that has every band, so that a mistake shows before any real scene is read. */
export function checkFormulas(settings: Settings, ids: string[]): void {
  const mapped = Object.values(settings.sensors).flatMap(({ bands }) => Object.keys(bands));
  const band: Band = { href: '', index: 0, kind: 'measure' };
  const bands = new Map([...INPUT_NAMES, ...mapped].map((name) => [name, band]));
  if (settings.classMap) bands.set(LANDCOVER, { ...band, kind: 'layer' });
  const derived = new Map(centreWavelengths('sentinel-2a', bands));
  const resolver = new ProductResolver({ ...bareScene(bands, derived), platform: 'sentinel-2a' }, settings);
  for (const id of ids) {
    try {
      resolver.output(findProduct(settings.definitions, id, 'formulas'));
    } catch (error) {
      if (error instanceof MissingInputError) error.message = `${id}: ${error.message}.`;
      throw error;
    }
  }
}

export function checkSensors({ sensors, definitions }: Settings): void {
  const graph = new Graph();
  for (const [sensor, { bands, quality }] of Object.entries(sensors)) {
    const taken = Object.keys(bands).find(
      (band) => band === 'quality' || definitions.some(({ id }) => variableName(id) === band),
    );
    if (taken)
      throw new InvalidInputError(
        `sensors.${sensor}.bands.${taken}: that name is taken. Choose another, such as given_${taken}.`,
      );
    const name = `sensors.${sensor}.quality`;
    const lookUp = (used: string): NodeId => {
      if (used !== 'quality') throw new InvalidInputError(`${name}: unknown name "${used}". Call the layer "quality".`);
      return graph.band(used);
    };
    for (const formula of [quality?.clear, quality?.water])
      if (formula !== undefined) buildFormula(graph, formula, { name, lookUp });
  }
}

/** A product that is never made would leave its zones and alerts silent for ever. */
export function checkMonitor({ composites, series, zones, alerts }: Monitor, settings: Settings): void {
  const { definitions, wanted, named, weather } = settings;
  // Without a list, some sensors make more than the defaults.
  const ofScenes = [...wanted.map(({ id }) => id), ...(named ? [] : ['lst-night', 'brightness-temperature'])];
  const made = [...ofScenes, ...series.flatMap(seriesProducts)];
  const isFromFpar = (request: SeriesRequest): boolean => canSumFpar(request, settings) && ofScenes.includes('fpar');
  const needs = [
    ...composites.map(({ product }, index) => [`composites[${index}]`, product]),
    ...series.flatMap((request, index) =>
      isFromFpar(request) ? [] : requestSources(request).map(({ product }) => [`series[${index}]`, product]),
    ),
    ...Object.entries(zones).flatMap(([id, { products }]) => products.map((product) => [`zones.${id}`, product])),
    ...Object.entries(zones).flatMap(([id, { water }]) => (water ? [[`zones.${id}.water`, 'ndvi']] : [])),
    ...Object.entries(alerts).map(([id, { product }]) => [`alerts.${id}`, product]),
  ];
  const [watered] = Object.entries(zones).find(([, { water }]) => water) ?? [];
  if (watered && !weather)
    throw new InvalidInputError(
      `monitor.zones.${watered}.water: it needs "weather" in the config, such as { "power": true }.`,
    );
  for (const [field, product = ''] of needs.filter(([, id = '']) => !made.includes(id))) {
    const isIndex = ANALYSIS_NAMES.some((analysis) => seriesProducts({ analysis }).includes(product));
    if (!isIndex) findProduct(definitions, product, `monitor.${field}`);
    throw new InvalidInputError(
      `monitor.${field}: it needs ${product}, which is not made. Add that to "${isIndex ? 'monitor.series' : 'products'}".`,
    );
  }
}

/** A series that reads the scenes themselves would stop as soon as its first had expired. */
export function checkExpiry({ series }: Monitor, expireAfterDays: number | undefined): void {
  const index = series.findIndex((request) => !request.period && !isPeriodic(request));
  if (expireAfterDays !== undefined && index >= 0)
    throw new InvalidInputError(
      `monitor.series[${index}]: it reads scenes, which service.expireAfterDays deletes. Give it a "period", so that it reads composites.`,
    );
}
