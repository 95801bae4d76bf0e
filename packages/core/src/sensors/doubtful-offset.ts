import type { Rect } from '../geo/grid.ts';
import type { Reader } from '../storage/storage.ts';
import { openRaster, rasterBand } from '../tiff/raster.ts';
import { readPixels } from '../tiff/read-pixels.ts';
import type { SceneData } from './scene.ts';
import { BOA_OFFSET } from './sentinel2.ts';

/** With the offset still in it, this number would be a reflectance of -0.015, which no real scene has in quantity. */
const DARKEST_WITH_OFFSET = 850;
/** Above it the scene has nothing dark, and either reading is possible. */
const TELLING_UP_TO = 1850;
/** The darkest thousandth, so that a few faulty pixels do not decide. */
const DARK_SHARE = 0.001;
const SAMPLE_SIDE = 2048;

function centralSample({ width, height }: { width: number; height: number }): Rect {
  const [left = 0, top = 0] = [width, height].map((side) => Math.max(0, Math.floor((side - SAMPLE_SIDE) / 2)));
  return { left, top, right: Math.min(width, left + SAMPLE_SIDE), bottom: Math.min(height, top + SAMPLE_SIDE) };
}

function judge(darkest: number | undefined): { offset: number; evidence: string } {
  if (darkest === undefined) return { offset: BOA_OFFSET, evidence: 'there is no pixel to judge by' };
  if (darkest < DARKEST_WITH_OFFSET)
    return { offset: 0, evidence: `the darkest pixels, at ${darkest}, are too dark to carry it` };
  const verdict = darkest > TELLING_UP_TO ? 'are too bright to tell, so this is uncertain' : 'still carry it';
  return { offset: BOA_OFFSET, evidence: `the darkest pixels, at ${darkest}, ${verdict}` };
}

/** Where an item leaves Sentinel-2's offset open, decides it from the darkest pixels of an overview of red. */
export async function settleOffset(reader: Reader, scene: SceneData): Promise<SceneData> {
  const witness = scene.bands.get('red') ?? [...scene.bands.values()].find(({ kind }) => kind === 'reflectance');
  if (!scene.offsetInDoubt || !witness) return scene;

  const raster = await openRaster(reader, witness.href, witness.statedGrid);
  const band = rasterBand(raster, witness.index);
  const layer = band.overviews.at(-1) ?? band;
  if (layer.image.format.sampleType.startsWith('float')) return scene;
  const values = (await readPixels(reader, raster, layer, centralSample(layer.image.format)))
    .filter((value) => value > 0)
    .sort();
  const { offset, evidence } = judge(values[Math.floor(values.length * DARK_SHARE)]);

  const bands = new Map(
    [...scene.bands].map(([name, other]) => [name, other.kind === 'reflectance' ? { ...other, offset } : other]),
  );
  return {
    ...scene,
    bands,
    decisions: [...scene.decisions, `Offset ${offset}: the item leaves it open, and ${evidence}.`],
  };
}
