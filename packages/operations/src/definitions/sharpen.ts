import { UsageError } from '@verdigrid/core/errors';
import { matchesFilter } from '@verdigrid/stac/index/filter';
import * as z from 'zod';
import { attempt } from '../cube/data-cube.ts';
import { collectFromCube } from '../cube/on-catalog.ts';
import { defineOperation } from '../operation.ts';
import { flag } from '../options/describe.ts';
import { catalogArgument, configOption, OPTIONAL_DATES, WORK_OPTIONS } from '../options/shared.ts';
import { dateRange, wholeNumberIn } from '../options/values.ts';
import type { SceneResult } from '../results.ts';
import { findFineScenes, findPairs, idOfPair, makeSharpened } from '../thermal/sharpen.ts';

export default defineOperation({
  name: 'sharpen',
  summary: "Landsat's lst on the pixels of a Sentinel-2 scene of the same days, with wetness and wsvi",
  options: z.strictObject({
    catalog: catalogArgument,
    ...OPTIONAL_DATES,
    days: flag(wholeNumberIn(0, 31).default(3), 'n', 'how far apart the two scenes may be'),
    config: configOption('parameters'),
    ...WORK_OPTIONS,
  }),
  resultNoun: 'result',
  async perform(options, context): Promise<SceneResult[]> {
    const range = dateRange(options);
    return collectFromCube(context, options, async function* (cube) {
      const clear = cube.entries
        .filter((entry) => !cube.isSuperseded(entry, 'ndvi'))
        .filter(matchesFilter({ product: 'ndvi', onlyScenes: true, datetime: range }))
        .filter(({ validShare }) => validShare > 0);
      let found = 0;
      for (const fine of await findFineScenes(cube, clear)) {
        for (const pair of await findPairs(cube, fine, options.days)) {
          found++;
          yield await attempt(idOfPair(pair), () => makeSharpened(cube, pair));
        }
      }
      if (found === 0)
        throw new UsageError(
          `The catalog has no scene with lst within ${options.days} days of a finer one with ndvi. Run both, or raise --days.`,
        );
    });
  },
});
