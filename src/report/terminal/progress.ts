import type { BaselineProgress, Forecast } from "../../model/baseline.ts";
import { duration } from "../../util/text.ts";
import { colorsFor, isTerminal } from "../parts/colors.ts";

export interface Progress {
  /** Counts from zero. */
  start(total: number): void;
  /** While a baseline runs, it is shown in place of the mutants. Undefined ends that. */
  baseline(progress: BaselineProgress | undefined): void;
  count(isUndetected: boolean): void;
  /** An engine knows more of the time left than the pace of its verdicts shows. */
  forecast(forecast: Forecast | undefined): void;
  /** Takes the bar away while `write` writes whole lines to the terminal. */
  above(write: () => void): void;
  stop(): void;
}

const REDRAW_MS = 100;
const PLAIN_LINE_MS = 10_000;
const BAR_CELLS = 24;
const FORECAST_MS = 1000;
const LONG_SECONDS = 600;
const CLEAR_LINE = "\r\x1b[K";

/** A bar on a terminal, and a plain line now and then elsewhere. Verdicts only count; a timer draws. */
export function createProgress(stream: NodeJS.WriteStream, onLong?: (seconds: number) => void): Progress {
  const terminal = isTerminal(stream);
  const { cyan, dim } = colorsFor(stream);
  const tally = { total: 0, done: 0, undetected: 0 };
  let pace = createPace();
  let forecast: Forecast | undefined;
  let latest = { at: -Infinity, seconds: undefined as number | undefined };
  let timer: NodeJS.Timeout | undefined;
  let drawn = "";

  let baseline: (BaselineProgress & { since: number }) | undefined;

  function keepDrawing(): void {
    timer ??= terminal
      ? setInterval(draw, REDRAW_MS)
      : setInterval(() => stream.write(`Progress: ${figures()}\n`), PLAIN_LINE_MS);
    timer.unref();
  }

  function secondsLeft(): number | undefined {
    const left = tally.total - tally.done;
    if (!forecast) return pace.secondsFor(left);
    if (Date.now() - latest.at < FORECAST_MS) return latest.seconds;
    const known = forecast();
    latest = {
      at: Date.now(),
      seconds: known && known.seconds + Math.max(0, left - known.mutants) * known.secondsForAnother,
    };
    return latest.seconds;
  }

  function noteIfLong(seconds: number | undefined): void {
    const tell = seconds !== undefined && seconds > LONG_SECONDS ? onLong : undefined;
    if (!tell) return;
    onLong = undefined;
    tell(seconds!);
  }

  function figures(): string {
    if (baseline) {
      const { done = 0, total = 0 } = baseline.testFiles ?? {};
      noteIfLong(done >= 8 ? ((Date.now() - baseline.since) * (total - done)) / done / 1000 : undefined);
      return baselineFigures(baseline, Date.now() - baseline.since);
    }
    const { total, done, undetected } = tally;
    const left = secondsLeft();
    noteIfLong(left);
    const time = left === undefined ? "" : `, ${roughly(left)} left`;
    return `${done}/${total} mutants, ${undetected} undetected${time}`;
  }

  function draw(): void {
    // A line that wraps, or that fills the last column, cannot be drawn over.
    const width = (stream.columns || 80) - 1;
    const text = figures().slice(0, width);
    const cells = Math.min(BAR_CELLS, width - text.length - 1);
    const { done, total } = baseline ? (baseline.testFiles ?? { done: 0, total: 0 }) : tally;
    const full = Math.floor(cells * Math.min(1, done / Math.max(1, total)));
    const line = cells < 8 ? text : `${cyan("█".repeat(full))}${dim("░".repeat(cells - full))} ${text}`;
    if (line !== drawn) stream.write(CLEAR_LINE + line);
    drawn = line;
  }

  function erase(): void {
    if (drawn) stream.write(CLEAR_LINE);
    drawn = "";
  }

  return {
    start(total) {
      Object.assign(tally, { total, done: 0, undetected: 0 });
      if (total > 0) keepDrawing();
    },
    baseline(progress) {
      baseline = progress && { ...progress, since: baseline?.since ?? Date.now() };
      if (progress) keepDrawing();
    },
    count(isUndetected) {
      tally.done++;
      if (isUndetected) tally.undetected++;
      pace.tick();
    },
    forecast(next) {
      // What follows a warm engine is swap, at a pace of its own.
      [forecast, pace] = [next, createPace()];
    },
    above(write) {
      const wasDrawn = drawn !== "";
      erase();
      write();
      if (wasDrawn) draw();
    },
    stop() {
      clearInterval(timer);
      erase();
    },
  };
}

/** No more exact than it can be. */
function roughly(seconds: number): string {
  const step = seconds < 60 ? 5 : seconds < 1200 ? 60 : 300;
  return `about ${duration(Math.max(1, Math.round(seconds / step)) * step).replace(/ 0[sm]$/, "")}`;
}

function baselineFigures({ testFiles }: BaselineProgress, elapsedMs: number): string {
  const state = testFiles ? `${testFiles.done}/${testFiles.total} test files` : "running the tests";
  return `baseline, ${state}, ${duration(elapsedMs / 1000)}`;
}

/**
 * Ignored, cached and unreached mutants come in bursts at the start, around the baseline, and say nothing
 * of the rest. So the pace is taken from when verdicts have first kept coming for a while.
 */
function createPace(): { tick(): void; secondsFor(count: number): number | undefined } {
  const BURST_MS = 250;
  const WARM_UP_BURSTS = 2;
  let bursts = 0;
  let burstStart = -Infinity;
  let since = 0;
  let measured = 0;
  return {
    tick() {
      const now = Date.now();
      if (bursts <= WARM_UP_BURSTS && now - burstStart > BURST_MS) {
        bursts++;
        burstStart = now;
      }
      if (bursts > WARM_UP_BURSTS) measured++;
      else since = now;
    },
    secondsFor(count) {
      const elapsed = (Date.now() - since) / 1000;
      return measured < 3 || elapsed < 1 || count <= 0 ? undefined : (count * elapsed) / measured;
    },
  };
}
