// One run's account of time: what it has skipped, and whether the machine's speed may have had a say in a test.
import type { RunReply, RunRequest, Timing } from "../core/protocol.ts";
import { processorMs } from "../probes/loop-watch.ts";
import { clockReads, moveClocks, realNow } from "./clocks.ts";
import { watchGcPauses } from "./gc-pauses.ts";
import type { IdleListener, IdleTime } from "./idle-time.ts";
import { hasLoadedSqlite } from "./real-clocks.ts";

/** For the baseline. Without any limit, an interval that is never cleared would drive the date out of its range. */
const defaultPatienceMs = 3_600_000;
/** How long a process may stay alive there, once its tests are over. */
const defaultLingeringMs = 120_000;
/**
 * A test that spent this long off the processor was held up by the machine, or by real work. It must also be this
 * share of its time on the processor, which varies by as much in any case. The same goes for the garbage collector's
 * pauses, against the time that the test has waited.
 */
const heldUp = { ms: 5, share: 1 / 4 };
const matters = (lostMs: number, ofMs: number): boolean => lostMs > Math.max(heldUp.ms, heldUp.share * ofMs);

export interface RunClockEvents extends Pick<IdleListener, "hasWritten" | "onStuck" | "onAddon"> {
  /** A socket, a process or the like. Native code is not among these. */
  onOutside(): void;
  /** A timer came before real work, and may come after it the next time. */
  onRace(): void;
  /** A plain run would have waited so long that it counts as hung. */
  onOverdue(): void;
}

export interface RunClock {
  /** The tests deal with something that keeps real time. */
  meetOutside(): void;
  hasMetOutside(): boolean;
  /** Call as a test starts. The result says what has since had a say in its timing. */
  watchTiming(): () => Timing;
  /** A test has ended, so the run is getting somewhere. */
  noteProgress(): void;
  /** The framework's own timeout lets a test or a hook wait this long. */
  allowWait(ms: number): void;
  /** The tests are over, and the process has only to end. */
  linger(): void;
  /** For the tests, no time passes while `wait` is under way. */
  standStill<T>(wait: () => T): T;
  finish(): Pick<RunReply, "skippedMs" | "metOutside"> & { needsRealTime: boolean };
}

export function startRunClock(idle: IdleTime, request: RunRequest, events: RunClockEvents): RunClock {
  const { limits, skipIdle = false } = request;
  const pauses = watchGcPauses();
  let patienceMs = limits?.patienceMs ?? defaultPatienceMs;
  let allowedMs = 0;
  let timersFired = 0;
  let races = 0;
  let skippedMs = 0;
  let skippedAtProgress = 0;
  /** Leaves out the shortest timers, which only let other work go first. */
  let waitedMs = 0;
  /** Whether the date differs from the system's. */
  let isDateMoved = false;
  let metOutside = false;
  let needsRealTime = false;

  /** Clocks move by whole milliseconds, and a test may pause hundreds of times. */
  let owedMs = 0;
  /** A child's time on the processor starts from zero. */
  let inheritedMs = 0;
  const busyMs = (): number => processorMs() + inheritedMs;

  function keepRealTime(): void {
    metOutside = true;
    needsRealTime ||= isDateMoved;
    idle.stop();
  }

  function hasMetOutside(): boolean {
    if (!metOutside && hasLoadedSqlite()) keepRealTime();
    return metOutside;
  }

  const meetOutside = (): void => (keepRealTime(), events.onOutside());

  idle.begin(
    {
      hasWritten: events.hasWritten,
      onStuck: events.onStuck,
      onOutside: meetOutside,
      onAddon: () => (keepRealTime(), events.onAddon()),
      onTimer(amidWork) {
        timersFired += 1;
        if (!amidWork) return;
        races += 1;
        events.onRace();
      },
      maySkip(ms) {
        if (hasMetOutside()) return false;
        const leftMs = (limits?.totalMs ?? skippedAtProgress + patienceMs + allowedMs) - skippedMs;
        if (ms > leftMs) return (events.onOverdue(), false);
        [skippedMs, isDateMoved] = [skippedMs + ms, true];
        if (ms > 1) waitedMs += ms;
        return true;
      },
    },
    skipIdle,
  );

  return {
    meetOutside,
    hasMetOutside,
    watchTiming() {
      if (!limits) return () => ({});
      const start = { ms: realNow(), onMs: busyMs(), skippedMs };
      const wasBusy = (): true | undefined =>
        2 * (busyMs() - start.onMs) > realNow() - start.ms + skippedMs - start.skippedMs || undefined;
      if (!idle.isSkipping()) return () => ({ wasBusy: wasBusy() });
      const before = { races, usesOfTime: timersFired + clockReads(), waitedMs, pausedMs: pauses.totalMs() };
      function wasHeldUp(): boolean {
        const onMs = busyMs() - start.onMs;
        return timersFired + clockReads() > before.usesOfTime && matters(realNow() - start.ms - onMs, onMs);
      }
      const wasPaused = (): boolean =>
        waitedMs > before.waitedMs && matters(pauses.totalMs() - before.pausedMs, waitedMs - before.waitedMs);
      return () => ({
        raced: races > before.races || wasHeldUp() || wasPaused() || undefined,
        wasBusy: wasBusy(),
      });
    },
    noteProgress: () => (skippedAtProgress = skippedMs),
    allowWait: (ms) => (allowedMs = Math.max(allowedMs, ms)),
    linger: () => ([allowedMs, patienceMs] = [0, limits?.patienceMs ?? defaultLingeringMs]),
    standStill(wait) {
      // A run that deals with the outside must keep the system's date.
      const holdsDate = idle.isSkipping();
      const [began, busyBefore] = [realNow(), busyMs()];
      const result = wait();
      inheritedMs = busyBefore - processorMs();
      owedMs += realNow() - began;
      const ms = Math.floor(owedMs);
      owedMs -= ms;
      moveClocks(-ms, { date: holdsDate, own: true });
      idle.holdTimersBack(ms);
      isDateMoved ||= holdsDate;
      return result;
    },
    finish() {
      idle.stop();
      return { skippedMs, metOutside: hasMetOutside(), needsRealTime };
    },
  };
}
