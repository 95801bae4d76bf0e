import type { Reader } from '#core/storage/storage.ts';
import { failedResult } from '#stac/jobs/job.ts';
import { type Pipeline, withPipeline } from '#stac/jobs/local-pipeline.ts';
import type { SceneResult } from '#stac/jobs/result.ts';
import { reportRun, reportScene } from '../report.ts';
import { showProgress } from '../terminal.ts';

export interface WorkOptions {
  out: string;
  threads?: number | undefined;
  force?: boolean | undefined;
  json?: boolean | undefined;
}

/** Does each piece of work in turn and prints its result, then the summary. One that fails does not stop the rest. */
export async function reportWork(
  { out, sources, threads, force, json = false }: WorkOptions & { sources: Reader },
  noun: string,
  list: (pipeline: Pipeline) => AsyncIterable<[id: string, work: () => Promise<SceneResult>]>,
): Promise<void> {
  const results: SceneResult[] = [];
  await withPipeline({ out, sources, threads, force, onProgress: showProgress }, async (pipeline) => {
    for await (const [id, work] of list(pipeline)) {
      const result = await work().catch((error) => failedResult(id, error));
      results.push(result);
      reportScene(result, json);
    }
  });
  reportRun(results, out, noun);
}
