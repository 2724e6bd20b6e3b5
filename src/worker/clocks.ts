// The clocks that tests can read. They run as usual, and are put forward by the idle time that a run skips.
import { syncBuiltinESMExports } from "node:module";
import os from "node:os";
import { performance } from "node:perf_hooks";
import { runInThisContext } from "node:vm";
import { intercept } from "./intercept.ts";

/** For mutest's own timing. No skip moves it. */
export const realNow: () => number = performance.now.bind(performance);

/** Dependencies stay loaded and remember what a steady clock has said, so that one never goes back. */
const ahead = { steady: 0, date: 0 };

let reads = 0;

/** Grows whenever anything but mutest reads a clock. */
export const clockReads = (): number => reads;

const read = <T>(time: T): T => ((reads += 1), time);

/** The time by which timers fall due. */
export const drivenNow = (): number => realNow() + ahead.steady;

let runStart = drivenNow();

/** In a plain run the process is young, so `process.uptime` starts anew for each run. */
export function resetUptime(): void {
  runStart = drivenNow();
}

type Realm = typeof globalThis;

/** By the `Date` that a realm was born with. */
const drivenDates = new WeakMap<DateConstructor, DateConstructor>();
let realms: Realm[] = [];
let ownRealms = 0;

function drivenDate(RealDate: DateConstructor): DateConstructor {
  const { now } = RealDate;
  const current = (): number => read(now() + ahead.date);
  const Driven: DateConstructor = new Proxy(RealDate, {
    apply: () => new RealDate(current()).toString(),
    construct: (_, args, target) =>
      Reflect.construct(
        RealDate,
        args.length > 0 ? args : [current()],
        target === Driven ? RealDate : target,
      ),
  });
  intercept(RealDate, "now", current);
  RealDate.prototype.constructor = Driven;
  return Driven;
}

/** Vitest puts back the `Date` that it found as it loaded. A fake one is left alone. */
export function keepDatesDriven(): void {
  for (const realm of realms) {
    const driven = drivenDates.get(Object.getOwnPropertyDescriptor(realm, "Date")?.value);
    if (driven) realm.Date = driven;
  }
}

/** Call for a realm in which nothing has run yet. It is let go when the run ends. */
export function driveDateOf(realm: Realm): void {
  if (realms.includes(realm)) return;
  drivenDates.set(realm.Date, drivenDate(realm.Date));
  realms.push(realm);
  keepDatesDriven();
}

/** Call once, before any dependency can take a clock for itself. jsdom and happy-dom read these clocks too. */
export function driveClocks(): void {
  driveDateOf(globalThis);
  driveDateOf(runInThisContext("globalThis") as Realm);
  ownRealms = realms.length;

  const { timeOrigin } = performance;
  const prototype = Object.getPrototypeOf(performance) as object;
  intercept(prototype, "now", () => read(drivenNow()));
  Object.defineProperty(prototype, "timeOrigin", { get: () => timeOrigin + ahead.date - ahead.steady });
  intercept(os, "uptime", (proceed, args) => (proceed(args) as number) + ahead.steady / 1000);
  const startUpSeconds = process.uptime();
  intercept(process, "uptime", () => startUpSeconds + (drivenNow() - runStart) / 1000);

  const { bigint } = process.hrtime;
  const nanoseconds = (): bigint => read(bigint() + BigInt(ahead.steady) * 1_000_000n);
  const second = 1_000_000_000n;
  intercept(process.hrtime, "bigint", nanoseconds);
  intercept(process, "hrtime", (proceed, args) => {
    // Node checks the argument.
    if (args[0] !== undefined) proceed(args);
    const [seconds, rest] = (args[0] ?? [0, 0]) as [number, number];
    const since = nanoseconds() - BigInt(Math.trunc(seconds)) * second - BigInt(Math.trunc(rest));
    return [Number(since / second), Number(since % second)];
  });
  syncBuiltinESMExports();
}

/** Takes whole milliseconds. */
export function putClocksForward(ms: number): void {
  ahead.steady += ms;
  ahead.date += ms;
}

/** Each run starts on the date that files and other processes know. */
export function resetDate(): void {
  ahead.date = 0;
  realms = realms.slice(0, ownRealms);
}
