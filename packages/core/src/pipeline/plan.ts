// A plan is plain JSON: everything that a strip needs, so that no strip opens an item or a header.
import type { Node, NodeId } from '../formula/graph.ts';
import type { Grid } from '../geo/grid.ts';
import type { Polygon } from '../geo/polygons.ts';
import type { Resampling } from '../geo/resampling.ts';
import type { Calibration } from '../kernels/plane.ts';
import type { ProgramOutput } from '../kernels/program.ts';
import type { Decisions } from '../readings/reading.ts';
import type { StoredImage } from '../tiff/fetch-blocks.ts';
import type { GeoKeys } from '../tiff/geokeys.ts';
import type { ImageFormat } from '../tiff/image.ts';
import type { Mesh } from '../warp/mesh.ts';
import type { Recipe } from './recipes.ts';

/** One of the plan's images, and a sample within its pixels. */
export interface SampleRef {
  image: number;
  sample: number;
}

export interface Input extends SampleRef {
  name: string;
  grid: Grid;
  calibration: Calibration;
  resampling: Resampling;
  mask?: SampleRef | undefined;
  /** For an input in another coordinate system: among the computation's meshes, or null if it lies elsewhere. */
  mesh?: number | null | undefined;
}

export interface Output extends ProgramOutput {
  /** Among the computation's grids. */
  grid: number;
  /** How far its majority filter reaches, in pixels. */
  margin: number;
}

/** A statistic of the scene, cell by cell. Formulas read it as a band. */
export interface CoarseGrid {
  name: string;
  grid: Grid;
  /** Row by row. Null is nodata, since JSON has no NaN. */
  values: (number | null)[];
}

/** The part of a plan that worker threads need. */
export interface Computation {
  formats: ImageFormat[];
  inputs: Input[];
  meshes: Mesh[];
  coarseGrids?: CoarseGrid[];
  /** Along a window's side. */
  windowTiles: 1 | 2;
  /** Our own COGs' blocks are tiles, so a stack of them is decoded a tile at a time, which keeps to the cache. */
  isStack: boolean;
  nodes: Node[];
  /** Above 0 where the quality layers let a pixel through. */
  clear: NodeId;
  /** Finest first. */
  grids: Grid[];
  outputs: Output[];
}

export interface Plan {
  computation: Computation;
  /** In the order of the computation's formats. */
  images: StoredImage[];
  /** In the order of the computation's outputs. */
  recipes: Recipe[];
  crs: GeoKeys;
  /** The area of interest, in the grids' coordinates. */
  area?: Polygon[] | undefined;
  /** In longitude and latitude. */
  footprint: Polygon[];
  /** In rows of the finest grid. */
  stripHeight: number;
  decisions: string[];
  /** How the bands are read, and why. */
  readings?: Decisions;
}
