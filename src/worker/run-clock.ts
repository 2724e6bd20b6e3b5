// One run's account of time: what it has skipped, and whether the machine's speed may have had a say in a test.
import { clockReads, realNow } from "./clocks.ts";
import type { IdleListener, IdleTime } from "./idle-time.ts";
import { processorMs } from "./loop-watch.ts";
import type { RunReply, RunRequest } from "./protocol.ts";

/** Without a limit, an interval that is never cleared would drive the date out of its range. */
const defaultSkipLimitMs = 3_600_000;
/**
 * A test that spent this long off the processor was held up by the machine, or by real work. It must also be this
 * share of its time on the processor, which varies by as much in any case.
 */
const heldUp = { ms: 5, share: 1 / 4 };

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
  let timersFired = 0;
  let races = 0;
  let skippedMs = 0;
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
      return true;
    },
  };
  idle.begin(listener, request.skipIdle ?? false);

  return {
    metOutside,
    watchForRace() {
      if (!idle.isSkipping() || !request.limits) return () => false;
      const before = { races, usesOfTime: timersFired + clockReads(), ms: realNow(), onMs: processorMs() };
      function wasHeldUp(): boolean {
        const onMs = processorMs() - before.onMs;
        return realNow() - before.ms - onMs > Math.max(heldUp.ms, heldUp.share * onMs);
      }
      return () => races > before.races || (timersFired + clockReads() > before.usesOfTime && wasHeldUp());
    },
    finish: () => (idle.end(), request.skipIdle ? { skippedMs, needsRealTime } : {}),
  };
}
