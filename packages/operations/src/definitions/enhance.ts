import { UsageError } from '@verdigrid/core/errors';
import { geographicBounds } from '@verdigrid/core/geo/antimeridian';
import { boxesOverlap } from '@verdigrid/core/geo/grid';
import { catalogProductId } from '@verdigrid/stac/index/entries';
import * as z from 'zod';
import { attempt, derivedItemId } from '../cube/data-cube.ts';
import { requireScenes } from '../cube/grid-tiles.ts';
import { collectFromCube } from '../cube/on-catalog.ts';
import { defineOperation } from '../operation.ts';
import { flag } from '../options/describe.ts';
import { AREA_OPTIONS, catalogArgument, REQUIRED_DATES, WORK_OPTIONS } from '../options/shared.ts';
import { dateRange, nameList, wholeNumberIn } from '../options/values.ts';
import type { SceneResult } from '../results.ts';
import { makeEnhanced } from '../thermal/enhance.ts';

export default defineOperation({
  name: 'enhance',
  summary: 'finer pixels of something stable, from passes that saw it slightly shifted',
  options: z.strictObject({
    catalog: catalogArgument,
    product: flag(z.string(), 'id', 'such as emissivity'),
    ...REQUIRED_DATES,
    collections: flag(nameList.optional(), 'a,b', 'take only these scenes'),
    factor: flag(wholeNumberIn(2, 4).default(2), 'n', 'how many times finer'),
    ...AREA_OPTIONS,
    ...WORK_OPTIONS,
  }),
  resultNoun: 'result',
  async perform(options, context): Promise<SceneResult[]> {
    const { collections, factor, from, to } = options;
    const period = dateRange(options) ?? { from, to };
    return collectFromCube(context, options, async function* (cube) {
      const product = catalogProductId(cube.entries, options.product);
      const request = { product, collections, factor };
      requireScenes(cube.entries, product, collections);
      const { area } = cube.settings;
      const gridTiles = cube
        .gridTiles(request)
        .filter(({ bbox }) => !area || boxesOverlap(bbox, geographicBounds(area)));
      if (gridTiles.length === 0)
        throw new UsageError(`No scene with ${product} lies in that area. Check that longitude comes first.`);
      for (const gridTile of gridTiles)
        yield await attempt(derivedItemId(gridTile.id, period), () => makeEnhanced(cube, request, gridTile, period));
    });
  },
});
