import type { Reader } from '@verdigrid/core/storage/storage';
import type { SceneResult } from '@verdigrid/operations/results';
import { type Pipeline, withPipeline } from '@verdigrid/operations/scenes/local-pipeline';
import { reportRun, reportScene } from './report.ts';
import { showProgress } from './terminal.ts';

export interface WorkOptions {
  out: string;
  threads?: number | undefined;
  force?: boolean | undefined;
  json?: boolean | undefined;
}

/** Prints each result that `work` gives, and then the summary. */
export async function reportWork(
  { out, sources, threads, force, json = false }: WorkOptions & { sources: Reader },
  noun: string,
  work: (pipeline: Pipeline) => AsyncIterable<SceneResult>,
): Promise<void> {
  const results: SceneResult[] = [];
  await withPipeline({ out, sources, threads, force, onProgress: showProgress }, async (pipeline) => {
    for await (const result of work(pipeline)) {
      results.push(result);
      reportScene(result, json);
    }
  });
  reportRun(results, out, noun);
}
