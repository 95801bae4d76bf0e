import { join } from 'node:path';
import { VerdigridError } from '@verdigrid/core/errors';
import monitorOperation from '@verdigrid/operations/definitions/monitor';
import runOperation from '@verdigrid/operations/definitions/run';
import { defineOperation } from '@verdigrid/operations/operation';
import { flag } from '@verdigrid/operations/options/describe';
import type { SceneResult } from '@verdigrid/operations/results';
import * as z from 'zod';
import { writeDroughtWatch } from './drought.ts';
import { writeDemoScenes } from './scenes.ts';

export default defineOperation({
  name: 'demo',
  summary: 'generate a synthetic landscape with a drought, run the real pipeline on it, and show it',
  options: z.strictObject({
    out: flag(
      z.string().default('verdigrid-demo'),
      'folder',
      'where to put the catalog, with the scenes in its folder "scenes"',
    ),
  }),
  resultNoun: 'scene',
  async perform({ out }, context): Promise<SceneResult[]> {
    context.notice('Generating four summers of synthetic Sentinel-2 and Landsat scenes of farmland...');
    const folder = join(out, 'scenes');
    const results = await runOperation.perform({ inputs: await writeDemoScenes(folder), out }, context);

    context.notice('\nComparing the last summer with the others, district by district...');
    await monitorOperation.perform(
      { catalog: out, config: await writeDroughtWatch(folder) },
      {
        ...context,
        report({ error }) {
          if (error) throw new VerdigridError(error);
        },
        alert: ({ text }) => context.notice(`Alert: ${text}`),
      },
    );
    return results;
  },
});
