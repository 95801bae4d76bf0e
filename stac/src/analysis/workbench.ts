// Stacks of published products go through the pipeline just as scenes do.
import { mapConcurrently } from '#core/async.ts';
import { CannotFitError } from '#core/calibration/fit.ts';
import type { Settings } from '#core/config/settings.ts';
import { InvalidInputError } from '#core/errors.ts';
import { type Bounds, boundsOf, gridOver } from '#core/geo/grid.ts';
import { boundsOfPoints, type Polygon, rectangle } from '#core/geo/polygons.ts';
import { enforceLimit, LIMITS } from '#core/limits.ts';
import type { Scan } from '#core/pipeline/scan.ts';
import type { Frame } from '#core/sensors/scene.ts';
import type { Period } from '#core/series/periods.ts';
import type { Storage } from '#core/storage/storage.ts';
import type { Item } from '../catalog/documents.ts';
import { type Layer, layerOf, passesOf } from '../catalog/layers.ts';
import { mixtureWarnings } from '../catalog/methods.ts';
import { readItem } from '../catalog/publish.ts';
import { CatalogIndex } from '../index/catalog-index.ts';
import type { IndexEntry } from '../index/entries.ts';
import { intervalOf, matcherOf } from '../index/filter.ts';
import { failedResult, skippedResult } from '../jobs/job.ts';
import type { Pipeline } from '../jobs/local-pipeline.ts';
import type { SceneResult } from '../jobs/result.ts';
import { type Cell, cellsOf, modelSceneOf, scenesWith } from './cells.ts';
import { type Order, sceneOf } from './order.ts';

const ITEMS_AT_ONCE = 32;

/** There is not enough to make a result from. Its message is the reason. */
export class TooLittleDataError extends InvalidInputError {
  override name = 'TooLittleDataError';
}

export interface Made {
  result: SceneResult;
  item: Item | undefined;
}

/** Which scenes to take. */
export interface Source {
  product: string;
  collections?: readonly string[] | undefined;
}

export const itemIdOf = (cell: string, { from, to }: Period): string => `${cell}_${from}_${to}`;

export class Workbench {
  readonly catalog: Storage;
  readonly temporary: Storage;
  readonly settings: Settings;
  /** The index, as it was at the start. */
  readonly entries: readonly IndexEntry[];
  /** All that has been made or found unchanged, what others are made from included. */
  readonly items: Item[] = [];
  readonly #pipeline: Pipeline;
  readonly #index: CatalogIndex;
  readonly #remembered = new Map<string, unknown>();

  constructor(pipeline: Pipeline, index: CatalogIndex, entries: readonly IndexEntry[], settings: Settings) {
    this.catalog = pipeline.catalog;
    this.temporary = pipeline.temporary;
    this.settings = settings;
    this.entries = entries;
    this.#pipeline = pipeline;
    this.#index = index;
  }

  /** Does each piece of work once. */
  once<T>(key: unknown, work: () => T): T {
    const name = JSON.stringify(key);
    if (!this.#remembered.has(name)) this.#remembered.set(name, work());
    return this.#remembered.get(name) as T;
  }

  #scenes({ product, collections }: Source): IndexEntry[] {
    return this.once(['scenes', product, collections], () => scenesWith(this.entries, product, collections));
  }

  cells({ product, collections }: Source): Cell[] {
    return this.once(['cells', product, collections], () =>
      cellsOf(this.#scenes({ product, collections }), this.entries),
    );
  }

  /** Those with any valid pixel, oldest first. */
  scenesOver(source: Source, bbox: Bounds, period?: Period): IndexEntry[] {
    return this.allScenesOver(source, bbox, period).filter(({ validShare }) => validShare > 0);
  }

  /** The wholly masked ones too. */
  allScenesOver({ product, collections }: Source, bbox: Bounds, period?: Period): IndexEntry[] {
    const over = this.once(['over', product, collections, bbox], () =>
      this.#scenes({ product, collections }).filter(matcherOf({ bbox })),
    );
    // By its start alone, so that a scene of several days counts in one period.
    const { from = '', to = '~' } = period ? intervalOf(period) : {};
    return over.filter(({ datetime }) => datetime >= from && datetime <= to);
  }

  /** Those to make a cell's result from. If its last clear scene has been replaced by cloud, a composite must be emptied. */
  scenesFor(source: Source, cell: Cell, period: Period): IndexEntry[] {
    const clear = this.scenesOver(source, cell.bbox, period);
    const made = this.once(['composites', source.product], () => {
      const composites = this.entries.filter(
        ({ kind, products }) => kind === 'composite' && products.includes(source.product),
      );
      return new Set(composites.map(({ id }) => id));
    });
    return clear.length === 0 && made.has(itemIdOf(cell.id, period))
      ? this.allScenesOver(source, cell.bbox, period)
      : clear;
  }

  async layers(entries: readonly IndexEntry[], product: string): Promise<Layer[]> {
    const items = await mapConcurrently(entries, ITEMS_AT_ONCE, (entry) => this.#index.itemOf(entry));
    return items.flatMap((item) => layerOf(item, product) ?? []);
  }

  /** The least grid on the first layer's lattice that covers all those of its coordinate system. */
  frameOver([first, ...others]: readonly Layer[]): Frame {
    if (!first) throw new TooLittleDataError('there is no clear scene');
    const { grid, epsg, key } = first;
    const alike = [first, ...others.filter((layer) => layer.epsg === epsg)];
    return {
      grid: gridOver(grid, boundsOfPoints(alike.flatMap((layer) => rectangle(boundsOf(layer.grid))))),
      epsg,
      href: this.catalog.locate(key),
    };
  }

  /** All that saw a cell in a period, with the cell's own scenes first in each pass, and the grid to put it on. */
  async passesOver(
    source: Source,
    cell: Cell,
    period: Period,
  ): Promise<{ passes: Layer[][]; frame: Frame; warnings: string[] }> {
    const entries = this.scenesFor(source, cell, period);
    enforceLimit(
      `${cell.id}: scenes from ${period.from} to ${period.to}`,
      entries.length,
      LIMITS.stackFiles,
      'Take fewer dates, or periods.',
    );
    const layers = await this.layers(entries, source.product);
    if (layers.length === 0)
      throw new TooLittleDataError(`there is no clear ${source.product} from ${period.from} to ${period.to}`);
    const own = new Set(cell.scenes.map(({ collection, id }) => `${collection}/${id}`));
    const isOwn = ({ item }: Layer): boolean => own.has(`${item.collection}/${item.id}`);
    const frame = this.frameOver([
      ...(await this.layers([modelSceneOf(cell)], source.product)),
      ...layers.filter(isOwn),
    ]);
    const passes = passesOf(layers).map((pass) => pass.sort((a, b) => Number(isOwn(b)) - Number(isOwn(a))));
    return { passes, frame, warnings: mixtureWarnings(layers) };
  }

  /** The values of formulas on an order's stacks. */
  scan(order: Omit<Order, 'products'>, formulas: readonly string[], area?: Polygon[]): Promise<Scan> {
    return this.#pipeline.scan(sceneOf(this.catalog, order), { ...this.settings, definitions: [], area }, formulas);
  }

  async make(order: Order): Promise<Made> {
    const scene = sceneOf(this.catalog, order);
    const result = await this.#pipeline.run(scene, {
      ...this.settings,
      definitions: [],
      wanted: order.products,
      resampling: 'bilinear',
      named: true,
      area: undefined,
    });
    const item = await readItem(this.catalog, scene);
    if (item) this.items.push(item);
    return { result, item };
  }
}

/** A process that lives on gives its own `index`, so that only what has changed is read. */
export async function openWorkbench(
  pipeline: Pipeline,
  settings: Settings,
  index = new CatalogIndex(pipeline.catalog, Infinity),
): Promise<Workbench> {
  return new Workbench(pipeline, index, await index.entries(), settings);
}

/** One result's failure does not stop the others. */
export async function attempt(id: string, work: () => Promise<Made>): Promise<SceneResult> {
  try {
    return (await work()).result;
  } catch (error) {
    return error instanceof TooLittleDataError || error instanceof CannotFitError
      ? skippedResult(id, error.message)
      : failedResult(id, error);
  }
}

/** For what a result can do without. */
export async function ifPossible(making: Promise<Made>, product: string): Promise<Layer[]> {
  try {
    const layer = layerOf((await making).item, product);
    return layer ? [layer] : [];
  } catch (error) {
    if (error instanceof TooLittleDataError) return [];
    throw error;
  }
}
