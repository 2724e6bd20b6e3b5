// One run's account of time: what it has skipped, and whether the machine's speed may have had a say in a test.
import { clockReads, realNow } from "./clocks.ts";
import { watchGcPauses } from "./gc-pauses.ts";
import type { IdleListener, IdleTime } from "./idle-time.ts";
import { processorMs } from "./loop-watch.ts";
import type { RunReply, RunRequest } from "./protocol.ts";

/** Without a limit, an interval that is never cleared would drive the date out of its range. */
const defaultSkipLimitMs = 3_600_000;
/**
 * A test that spent this long off the processor was held up by the machine, or by real work. It must also be this
 * share of its time on the processor, which varies by as much in any case. The same goes for the garbage collector's
 * pauses, against the time that the test has waited.
 */
const heldUp = { ms: 5, share: 1 / 4 };
const matters = (lostMs: number, ofMs: number): boolean => lostMs > Math.max(heldUp.ms, heldUp.share * ofMs);

export interface RunClockEvents extends Pick<IdleListener, "hasWritten" | "onStuck" | "onOutside"> {
  /** A timer came before real work, and may come after it the next time. */
  onRace(): void;
  /** A plain run would have waited so long that it counts as hung. */
  onOverdue(): void;
}

export interface RunClock {
  /** The tests deal with something that keeps real time. */
  metOutside(): void;
  /** Call as a test starts. The result says whether real work or a busy machine has since competed with its timing. */
  watchForRace(): () => boolean;
  finish(): Pick<RunReply, "skippedMs" | "needsRealTime">;
}

export function startRunClock(idle: IdleTime, request: RunRequest, events: RunClockEvents): RunClock {
  const limitMs = request.limits?.skipMs ?? defaultSkipLimitMs;
  const pauses = watchGcPauses();
  let timersFired = 0;
  let races = 0;
  let skippedMs = 0;
  /** Leaves out the shortest timers, which only let other work go first. */
  let waitedMs = 0;
  let skipsLeft = request.limits?.skips ?? Infinity;
  let needsRealTime: true | undefined;

  function metOutside(): void {
    if (skippedMs > 0) needsRealTime = true;
    idle.stop();
    events.onOutside();
  }

  const listener: IdleListener = {
    hasWritten: events.hasWritten,
    onStuck: events.onStuck,
    onOutside: metOutside,
    onTimer(amidWork) {
      timersFired += 1;
      if (!amidWork) return;
      races += 1;
      events.onRace();
    },
    maySkip(ms) {
      if (skippedMs + ms > limitMs || --skipsLeft < 0) return (events.onOverdue(), false);
      skippedMs += ms;
      if (ms > 1) waitedMs += ms;
      return true;
    },
  };
  idle.begin(listener, request.skipIdle ?? false);

  return {
    metOutside,
    watchForRace() {
      if (!idle.isSkipping() || !request.limits) return () => false;
      const before = { races, usesOfTime: timersFired + clockReads(), waitedMs, pausedMs: pauses.totalMs() };
      const start = { ms: realNow(), onMs: processorMs() };
      function wasHeldUp(): boolean {
        const onMs = processorMs() - start.onMs;
        return timersFired + clockReads() > before.usesOfTime && matters(realNow() - start.ms - onMs, onMs);
      }
      const wasPaused = (): boolean =>
        waitedMs > before.waitedMs && matters(pauses.totalMs() - before.pausedMs, waitedMs - before.waitedMs);
      return () => races > before.races || wasHeldUp() || wasPaused();
    },
    finish() {
      idle.end();
      pauses.stop();
      return request.skipIdle ? { skippedMs, needsRealTime } : {};
    },
  };
}
