// All that mutest uses of the inside of Node's timers. Every timer is in this one queue, whoever set it and by
// whichever function: `setTimeout`, `timers/promises`, `AbortSignal.timeout`, a socket's timeout, jsdom or a framework.
import timers from "node:timers";
import { intercept } from "../core/intercept.ts";
import { realNow } from "./clocks.ts";
import { closureOf } from "./closure.ts";

const { setTimeout, clearTimeout } = timers;
const keptStarts = 10_000;
export const longestTimerMs = 2 ** 31 - 1;

interface Timer {
  _idleStart: number;
  _repeat: number | null;
  _onTimeout: unknown;
  /** The next younger timer, and after the youngest the list. */
  _idlePrev: Timer | TimerList;
}

/** The timers of one duration. */
interface TimerList {
  msecs: number;
  expiry: number;
  _idlePrev: Timer | TimerList;
}

/** Variables of Node's `lib/internal/timers.js`. */
interface Internals {
  binding: { getLibuvNow(): number; scheduleTimer(ms: number): void; toggleTimerRef(holds: boolean): void };
  timerListMap: Record<number, TimerList>;
  timerListQueue: { peek(): unknown };
  /** Counts the timers that hold the event loop. */
  timeoutInfo: Int32Array;
}

export interface TimerQueue {
  holdsLoop(): boolean;
  /** Lets the event loop run empty in spite of the timers. Node undoes this whenever it next deals with them. */
  letGo(): void;
  takeBack(): void;
  /** Infinity when there is no timer. */
  msToNext(): number;
  /** Makes every timer `ms` older, and has Node fire those that are then due. */
  age(ms: number): void;
  /** Makes every timer `ms` younger, after `realNow` has stood still for as long. */
  holdBack(ms: number): void;
}

export interface TimerListener {
  /** Whether anybody listens. */
  isActive(): boolean;
  onChange(): void;
  onFiring(mayRace: boolean): void;
}

const hasTimers = (list: TimerList): boolean => list._idlePrev !== list;
const oldestIn = (list: TimerList): Timer => list._idlePrev as Timer;
const dueAt = (list: TimerList): number => oldestIn(list)._idleStart + list.msecs;

/** From the callbacks by which Vitest 2, then 3 and 4, and 5 report their progress while the tests run. */
const progressReports = ["sendTasksUpdate(runner)", "call.bind(this)(...args)", "pendingCall = void 0"];
const functionText = Function.prototype.toString;

/** An interval polls, and no test depends on when a report is sent. */
function mayRace({ _repeat, _onTimeout }: Timer): boolean {
  const text = typeof _onTimeout === "function" ? functionText.call(_onTimeout) : "";
  return _repeat === null && !progressReports.some((report) => text.includes(report));
}

function findInternals(): Internals | undefined {
  const timer = setTimeout(() => {}, 1);
  clearTimeout(timer);
  try {
    const { binding, timerListMap, timerListQueue, timeoutInfo } = closureOf(timer.refresh) as Internals;
    const methods = [binding.getLibuvNow, binding.scheduleTimer, binding.toggleTimerRef, timerListQueue.peek];
    const isKnown = methods.every((method) => typeof method === "function") && timerListMap && timeoutInfo;
    return isKnown ? { binding, timerListMap, timerListQueue, timeoutInfo } : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined on a Node that has no inspector, or other internals. Its tests then wait in real time. */
export function openTimerQueue(listener: TimerListener): TimerQueue | undefined {
  const internals = findInternals();
  if (!internals) return undefined;
  const { binding, timerListMap, timerListQueue, timeoutInfo } = internals;
  const [loopNow, toggle] = [binding.getLibuvNow.bind(binding), binding.toggleTimerRef.bind(binding)];
  const holdsLoop = (): boolean => (timeoutInfo[0] ?? 0) > 0;
  const lists = (): TimerList[] => Object.values(timerListMap).filter(hasTimers);
  /** Node counts whole milliseconds. This has, for each of them, the exact time of the last timer set in it. */
  let exactStarts = new Map<number, number>();
  const cell = new Int32Array(new SharedArrayBuffer(4));
  /** What is added to a timer's start to look it up there, and to `realNow` to compare with what is found. */
  const offset = { start: 0, now: 0 };

  intercept(binding, "getLibuvNow", () => {
    const now = loopNow();
    if (!listener.isActive()) return now;
    if (exactStarts.size === 2 * keptStarts) exactStarts = new Map([...exactStarts].slice(keptStarts));
    exactStarts.set(now + offset.start, realNow() + offset.now);
    listener.onChange();
    return now;
  });
  intercept(binding, "toggleTimerRef", (proceed, args) => {
    if (args[0] && listener.isActive()) listener.onChange();
    return proceed(args);
  });
  intercept(timerListQueue, "peek", (proceed, args) => {
    const list = proceed(args) as TimerList | undefined;
    if (!list || !listener.isActive()) return list;
    if (hasTimers(list) && dueAt(list) <= loopNow()) listener.onFiring(mayRace(oldestIn(list)));
    listener.onChange();
    return list;
  });

  /** A test may check that a sleep of 100 ms took no less, so the fraction that Node does not count is waited out. */
  function waitOutFractions(): void {
    const now = loopNow();
    for (const list of lists().filter((each) => dueAt(each) <= now)) {
      const start = exactStarts.get(oldestIn(list)._idleStart + offset.start) ?? -Infinity;
      const early = start + list.msecs - (realNow() + offset.now);
      if (early > 0) Atomics.wait(cell, 0, 0, Math.min(early, 1));
    }
  }

  function shift(ms: number): void {
    offset.start += ms;
    for (const list of Object.values(timerListMap)) {
      list.expiry -= ms;
      for (let at = list._idlePrev; at !== list; at = at._idlePrev) (at as Timer)._idleStart -= ms;
    }
  }

  return {
    holdsLoop,
    letGo: () => toggle(false),
    takeBack: () => toggle(holdsLoop()),
    msToNext: () => lists().reduce((due, list) => Math.min(due, dueAt(list)), Infinity) - loopNow(),
    age(ms) {
      offset.now += ms;
      shift(ms);
      waitOutFractions();
      binding.scheduleTimer(0);
    },
    holdBack: (ms) => shift(-ms),
  };
}
