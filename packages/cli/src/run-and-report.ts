import { type LocalRun, runLocally } from '@verdigrid/operations/scenes/local-runner';
import type { Entry } from '@verdigrid/stac/read/delivery';
import { reportRun, reportScene } from './report.ts';
import { showProgress } from './terminal.ts';

/** For the commands that find their own scenes. Failures are kept, for `status` and `retry`. */
export async function runAndReport(entries: AsyncIterable<Entry>, run: LocalRun, asJson: boolean): Promise<void> {
  const onResult: LocalRun['onResult'] = (result) => reportScene(result, asJson);
  reportRun(await runLocally(entries, { ...run, recordFailures: true, onProgress: showProgress, onResult }), run.out);
}
