// Reads the stored numbers of some bands at a scene's sample places, by the same scan as its statistics.
import { at } from '../arrays.ts';
import { bandsUsedBy, Graph, type NodeId } from '../formula/graph.ts';
import { crop, type Grid, pixelCount, type Rect } from '../geo/grid.ts';
import { chooseEncoding } from '../products/encoding.ts';
import { SceneInputs } from '../products/scene-inputs.ts';
import { findFill, mayBeFill } from '../readings/fill.ts';
import { CLEAR } from '../readings/judge.ts';
import type { OpenBand } from '../readings/reading.ts';
import { Sample } from '../readings/sample.ts';
import type { Masks, SceneData } from '../sensors/scene.ts';
import { TILE_SIZE } from '../tiff/cog-layout.ts';
import { storedCalibration } from './calibration.ts';
import { describeInputs, finestGrid } from './inputs.ts';
import type { Plan } from './plan.ts';
import { oppositeCorners, samplePatches } from './sample-places.ts';
import { type ScanContext, scanTiles } from './scan-tiles.ts';
import { WINDOW_SIZE } from './windows.ts';

type Output = Plan['computation']['outputs'][number];

/** Not the user's masks, which must not change how a scene is read. Shadow and water are the dark ground that tells most. */
const MASKS: Masks = {
  cloud: true,
  cirrus: true,
  snow: true,
  shadow: false,
  dark: false,
  unclassified: false,
  water: false,
};
/** Every nth pixel is kept, so that there are about this many. The steps are primes, so as to follow no row or pattern. */
const KEPT_PIXELS = { patch: 8192, whole: 65_536 };
const STEPS = [1, 3, 7, 11, 17];
/** A patch with a smaller share of clear pixels waits until the better ones are read. */
const CLEAR_SHARE = 0.1;
const OVERCAST_PATCHES = 2;

function clearNode(scene: SceneData, graph: Graph): NodeId {
  return new SceneInputs(scene, graph).formula(scene.quality(MASKS)?.clear ?? '1');
}

/** The bands that say which pixels of a sample are clear. */
export function qualityBandNames(scene: SceneData): string[] {
  const graph = new Graph();
  return bandsUsedBy(graph.nodes, [clearNode(scene, graph)]);
}

async function scanPatch(context: ScanContext, plan: Plan, grid: Grid, step: number): Promise<Float32Array[]> {
  const kept = plan.computation.outputs.map(() =>
    new Float32Array(Math.ceil((grid.width * grid.height) / step)).fill(Number.NaN),
  );
  for await (const { rect, values } of scanTiles(plan, context)) {
    for (const [output, target] of kept.entries()) {
      const source = at(values, output);
      for (let row = rect.top; row < rect.bottom; row++) {
        const [start, shift] = [row * grid.width, (row - rect.top) * TILE_SIZE - rect.left - row * grid.width];
        for (let i = Math.ceil((start + rect.left) / step); i * step < start + rect.right; i++)
          target[i] = source[i * step + shift] ?? Number.NaN;
      }
    }
  }
  return kept;
}

/** Whether it is more than padding. */
export function holdsData(patch: Sample): boolean {
  return [...patch.without(CLEAR).bands.values()].some((values) =>
    values.some((value) => !Number.isNaN(value) && !mayBeFill(value)),
  );
}

export class BandSampler {
  readonly grid: Grid;
  readonly #context: ScanContext;
  readonly #plan: Plan;
  readonly #patches: Rect[];
  readonly #hasQuality: boolean;
  /** By their names in a sample. */
  readonly #outputs: Map<string, Output>;

  /** `bands` are by their names in the sample, and `quality` are those of `qualityBandNames`. */
  constructor(
    context: ScanContext,
    scene: SceneData,
    bands: ReadonlyMap<string, OpenBand>,
    quality: readonly OpenBand[],
  ) {
    const graph = new Graph();
    const opened = [...bands.values()];
    const [clear, keep] = [graph.asRow(clearNode(scene, graph)), graph.constant(1)];
    const output = (value: NodeId): Output => ({ value, keep, encoding: chooseEncoding({}), grid: 0, margin: 0 });
    this.#outputs = new Map([...bands].map(([role, { name }]) => [role, output(graph.band(name))]));
    this.#outputs.set(CLEAR, output(clear));
    const { images, ...read } = describeInputs([...opened, ...quality], 'nearest', new Map(), storedCalibration);
    this.#plan = {
      computation: {
        ...read,
        meshes: [],
        windowTiles: 2,
        isStack: false,
        nodes: graph.nodes,
        clear,
        grids: [],
        outputs: [],
      },
      images,
      recipes: [],
      crs: at(opened, 0).raster.crs,
      footprint: [],
      stripHeight: WINDOW_SIZE,
      decisions: [],
    };
    this.#context = context;
    this.#hasQuality = quality.length > 0;
    this.grid = finestGrid(opened);
    this.#patches = samplePatches(this.grid);
  }

  /** In a fixed order: the clear ones, the partly clear, and a few overcast ones if there are no others. */
  async *patches(): AsyncGenerator<Sample> {
    const [partly, overcast]: [Rect[], Rect[]] = [[], []];
    let found = 0;
    const read = async (patch: Rect): Promise<Sample> => {
      const sample = await this.#scan(patch, [...this.#outputs.keys()]);
      found += Number(holdsData(sample));
      return sample;
    };
    for (const patch of this.#patches) {
      const share = await this.#clearShare(patch);
      if (share >= CLEAR_SHARE) yield await read(patch);
      else (share > 0 ? partly : overcast).push(patch);
    }
    for (const patch of partly) yield await read(patch);
    for (const patch of found === 0 ? overcast : []) if (found < OVERCAST_PATCHES) yield await read(patch);
  }

  /** Padding that nothing declares, which the patches may miss. One band is read, unless that shows some. */
  async cornerFill(): Promise<number | undefined> {
    const names = [...this.#outputs.keys()].filter((name) => name !== CLEAR);
    for (const corner of this.#patches.length > 1 ? oppositeCorners(this.grid) : []) {
      if (findFill(await this.#scan(corner, names.slice(-1))) === undefined) continue;
      const fill = findFill(await this.#scan(corner, names));
      if (fill !== undefined) return fill;
    }
    return undefined;
  }

  async #clearShare(patch: Rect): Promise<number> {
    if (!this.#hasQuality || this.#patches.length === 1) return 1;
    const sample = await this.#scan(patch, [CLEAR]);
    const clear = sample.reader(CLEAR);
    return sample.count((pixel) => clear(pixel) > 0) / sample.size;
  }

  async #scan(patch: Rect, names: readonly string[]): Promise<Sample> {
    const grid = crop(this.grid, patch);
    const outputs = names.flatMap((name) => this.#outputs.get(name) ?? []);
    const plan = { ...this.#plan, computation: { ...this.#plan.computation, grids: [grid], outputs } };
    const most = KEPT_PIXELS[this.#patches.length > 1 ? 'patch' : 'whole'];
    const values = await scanPatch(
      this.#context,
      plan,
      grid,
      STEPS.find((step) => pixelCount(patch) <= most * step) ?? 1,
    );
    return new Sample(new Map(names.map((name, index) => [name, at(values, index)])));
  }
}
