import { type LocalRun, runLocally } from '#stac/jobs/local-runner.ts';
import type { Entry } from '#stac/read/delivery.ts';
import { reportRun, reportScene } from './report.ts';
import { showProgress } from './terminal.ts';

/** For the commands that find their own scenes. Failures are kept, for `status` and `retry`. */
export async function runAndReport(entries: AsyncIterable<Entry>, run: LocalRun, asJson: boolean): Promise<void> {
  const onResult: LocalRun['onResult'] = (result) => reportScene(result, asJson);
  reportRun(await runLocally(entries, { ...run, recordFailures: true, onProgress: showProgress, onResult }), run.out);
}
