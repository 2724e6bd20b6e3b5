import type { Verdict } from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import { colorsFor, isTerminal } from "./colors.ts";

export interface Progress {
  start(total: number): void;
  count(verdict: Verdict): void;
  /** Takes the bar away while `write` writes whole lines to the terminal. */
  above(write: () => void): void;
  stop(): void;
}

const REDRAW_MS = 100;
const PLAIN_LINE_MS = 10_000;
const BAR_CELLS = 24;
const CLEAR_LINE = "\r\x1b[K";

/** A bar on a terminal, and a plain line now and then elsewhere. Verdicts only count; a timer draws. */
export function createProgress(stream: NodeJS.WriteStream): Progress {
  const terminal = isTerminal(stream);
  const { cyan, dim } = colorsFor(stream);
  const tally = { total: 0, done: 0, undetected: 0 };
  const pace = createPace();
  let timer: NodeJS.Timeout | undefined;
  let drawn = "";

  function figures(): string {
    const { total, done, undetected } = tally;
    const left = pace.secondsFor(total - done);
    const time = left === undefined ? "" : `, about ${duration(left)} left`;
    return `${done}/${total} mutants, ${undetected} undetected${time}`;
  }

  function draw(): void {
    // A line that wraps, or that fills the last column, cannot be drawn over.
    const width = (stream.columns || 80) - 1;
    const text = figures().slice(0, width);
    const cells = Math.min(BAR_CELLS, width - text.length - 1);
    const full = Math.floor(cells * Math.min(1, tally.done / tally.total));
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
      tally.total = total;
      if (total === 0) return;
      timer = terminal
        ? setInterval(draw, REDRAW_MS)
        : setInterval(() => stream.write(`Progress: ${figures()}\n`), PLAIN_LINE_MS);
      timer.unref();
    },
    count(verdict) {
      tally.done++;
      if (isUndetected(verdict)) tally.undetected++;
      pace.tick();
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

function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 60) return `${whole}s`;
  if (whole < 3600) return `${Math.floor(whole / 60)}m ${whole % 60}s`;
  return `${Math.floor(whole / 3600)}h ${Math.floor((whole % 3600) / 60)}m`;
}
