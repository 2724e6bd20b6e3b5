// Skips idle time: when the tests wait for nothing but a timer, the clocks jump to that timer.
//
// No list of the kinds of real work could be complete, so the event loop itself is asked. Timers and local sockets
// let go of it. If it then runs empty, Node emits `beforeExit`, and nothing else was under way: no file operation,
// no job in the thread pool or in an addon, no process, no other socket.
import { performance } from "node:perf_hooks";
import timers from "node:timers";
import { intercept } from "../core/intercept.ts";
import { driveClocks, moveClocks } from "./clocks.ts";
import { watchSockets } from "./local-sockets.ts";
import { watchRealClocks } from "./real-clocks.ts";
import { openTimerQueue } from "./timer-queue.ts";

const { setImmediate, setTimeout } = timers;

/** A run that has skipped any time may have to be repeated in real time, and a few waits of 1 ms are not worth that. */
const timersBeforeShortSkips = 8;

export interface IdleListener {
  hasWritten(): boolean;
  /** `amidWork`: real work was under way, which might as well have ended first. */
  onTimer(amidWork: boolean): void;
  /** Asked before each jump. When the answer is no, the listener has to end the run or the skipping. */
  maySkip(ms: number): boolean;
  /** Only local sockets are left, and nothing will ever come through them. */
  onStuck(): void;
  /** The tests use a socket that leads out of the process, or something else with a clock of its own. */
  onOutside(): void;
  /** As in `RealClockListener`. */
  onAddon(): void;
}

export interface IdleTime {
  /** Without `skip`, it only tells the listener of what keeps real time. */
  begin(listener: IdleListener, skip: boolean): void;
  isSkipping(): boolean;
  /** The rest of the run waits in real time. */
  stop(): void;
  /** False on a Node whose timers mutest cannot move. */
  drivesTimers: boolean;
  holdTimersBack(ms: number): void;
  msToNextTimer(): number;
  /** As in `LocalSockets`. */
  dependsOnSockets(): boolean;
}

let realWaits = 0;
let afterRealWait: (() => void) | undefined;

/** For work of which the event loop shows nothing, or only a timer. No time is skipped until it has ended. */
export function inRealTime<T>(work: Promise<T>): Promise<T> {
  realWaits += 1;
  return work.finally(() => ((realWaits -= 1), afterRealWait?.()));
}

/** Node 22 before 22.8 has no such count. */
const eventsHandled = (): number => performance.nodeTiming.uvMetricsInfo?.events ?? 0;

export const hasRealWaits = (): boolean => realWaits > 0;

export function watchIdleTime(): IdleTime {
  let listener: IdleListener | undefined;
  let isSkipping = false;
  let isLetGo = false;
  /** A short wait may be over before the loop has had a turn, so its timer says nothing of other work. */
  let isShort = false;
  let isPlanned = false;
  let timersFired = 0;
  let lookAgain: NodeJS.Timeout | undefined;
  /** The count of events when the loop last ran empty, if no timer has fired since. */
  let eventsWhenEmpty: number | undefined;

  const isActive = (): boolean => isSkipping;
  const onOutside = (): void => listener?.onOutside();
  driveClocks();
  const sockets = watchSockets({ onLocal: plan, onOutside });
  const queue = openTimerQueue({ isActive, onChange: plan, onFiring });
  watchRealClocks({
    isWanted: () => listener !== undefined,
    hasWritten: () => !!listener?.hasWritten(),
    onMet: onOutside,
    onAddon: () => listener?.onAddon(),
  });
  const isHeld = (): boolean => !!queue?.holdsLoop() || sockets.holdLoop();
  afterRealWait = plan;

  function plan(): void {
    takeBack();
    if (!isSkipping || isPlanned || !isHeld()) return;
    isPlanned = true;
    setImmediate(letGo);
  }

  function letGo(): void {
    isPlanned = false;
    if (!isSkipping || !queue || realWaits > 0) return;
    const ms = queue.msToNext();
    isShort = ms <= 1;
    if (ms <= 0 || (isShort && (timersFired < timersBeforeShortSkips || !sockets.areQuiet()))) return;
    if (!sockets.areQuiet()) return lookAgainSoon();
    isLetGo = true;
    queue.letGo();
    sockets.letGo();
  }

  function takeBack(): void {
    if (!isLetGo) return;
    isLetGo = false;
    queue?.takeBack();
    sockets.takeBack();
  }

  /** Nothing tells when a socket has been read. */
  function lookAgainSoon(): void {
    lookAgain ??= setTimeout(() => (lookAgain = undefined), 1).unref();
  }

  function onFiring(mayRace: boolean): void {
    if (!lookAgain) listener?.onTimer(mayRace && ((isLetGo && !isShort) || realWaits > 0));
    timersFired += 1;
    eventsWhenEmpty = undefined;
  }

  function skipToNext(): boolean {
    const ms = isSkipping && realWaits === 0 && queue ? queue.msToNext() : Infinity;
    if (ms === Infinity) return false;
    if (!sockets.areQuiet()) {
      lookAgainSoon();
    } else if (eventsWhenEmpty !== eventsHandled()) {
      // A signal or a message may have come for something that does not hold the loop. A turn without any settles that.
      eventsWhenEmpty = eventsHandled();
    } else if (ms > 0 && listener?.maySkip(ms)) {
      moveClocks(ms, { date: true });
      queue?.age(ms);
    }
    setImmediate(plan);
    return true;
  }

  intercept(process, "emit", (proceed, args) => {
    if (args[0] !== "beforeExit" || !isLetGo) return proceed(args);
    takeBack();
    if (!isHeld()) return proceed(args);
    if (skipToNext() || realWaits > 0) return true;
    if (sockets.areQuiet()) listener?.onStuck();
    else lookAgainSoon();
    return true;
  });

  return {
    begin(next, skip) {
      [listener, isSkipping] = [next, skip && queue !== undefined];
      plan();
    },
    isSkipping: isActive,
    stop() {
      isSkipping = false;
      takeBack();
    },
    drivesTimers: queue !== undefined,
    holdTimersBack: (ms) => queue?.holdBack(ms),
    msToNextTimer: () => queue?.msToNext() ?? 0,
    dependsOnSockets: sockets.matter,
  };
}
