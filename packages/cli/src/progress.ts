// How far the work has come: a bar on a terminal, and elsewhere a line now and then.
import type { Progress, SceneResult } from '@verdigrid/operations/results';
import { log, showPassing } from './terminal.ts';

const BAR_WIDTH = 20;
const PIPED_LINE_MS = 5000;

const bar = (share: number): string => '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');

function duration(ms: number): string {
  const [seconds, minutes] = [Math.ceil(ms / 1000), Math.round(ms / 60_000)];
  if (seconds < 90) return `${seconds} s`;
  return minutes < 90 ? `${minutes} min` : `${(minutes / 60).toFixed(1)} h`;
}

/** Counts results towards a known number. */
export class Countdown {
  done = 0;
  readonly total: number;
  #lastEnded: number;
  #worked = { count: 0, ms: 0 };

  constructor(total: number, now: number) {
    this.total = total;
    this.#lastEnded = now;
  }

  /** What was up to date took no time, and says nothing of what the rest will take. */
  add({ status }: Pick<SceneResult, 'status'>, now: number): void {
    if (status === 'done')
      this.#worked = { count: this.#worked.count + 1, ms: this.#worked.ms + now - this.#lastEnded };
    this.#lastEnded = now;
    this.done++;
  }

  describe(noun: string): string {
    const { count, ms } = this.#worked;
    const left = count > 0 ? `, about ${duration(((this.total - this.done) * ms) / count)} left` : '';
    return `${this.done} of ${this.total} ${noun}s${left}`;
  }
}

export class ProgressDisplay {
  readonly #noun: string;
  #countdown: Countdown | undefined;
  #lastLine = performance.now();

  constructor(noun: string) {
    this.#noun = noun;
  }

  expect(total: number): void {
    this.#countdown = total > 0 ? new Countdown(total, performance.now()) : undefined;
    this.#showCountdown();
  }

  step({ id, stage, done, total }: Progress): void {
    if (this.#countdown) this.#showCountdown(id);
    else showPassing(`${stage.padEnd(9)} ${bar(done / total)} ${done}/${total}  ${id}`);
  }

  result(result: SceneResult): void {
    this.#countdown?.add(result, performance.now());
    if (this.#countdown?.done === this.#countdown?.total) this.#countdown = undefined;
    this.#showCountdown();
  }

  #showCountdown(id = ''): void {
    if (!this.#countdown) return;
    const text = this.#countdown.describe(this.#noun);
    if (process.stderr.isTTY) showPassing(`${bar(this.#countdown.done / this.#countdown.total)} ${text}  ${id}`);
    else if (performance.now() - this.#lastLine >= PIPED_LINE_MS) {
      this.#lastLine = performance.now();
      log(text);
    }
  }
}
