// The clocks that tests can read. They run as usual, and move by the time that a run skips or stands still.
import { syncBuiltinESMExports } from "node:module";
import os from "node:os";
import { performance } from "node:perf_hooks";
import { intercept } from "../core/intercept.ts";

const systemNow: () => number = performance.now.bind(performance);

/** How far each kind of clock is from the system's. */
const ahead = { steady: 0, date: 0, own: 0 };

/** For mutest's own timing. No skip moves it, but it stands still during a pause. */
export const realNow = (): number => systemNow() + ahead.own;

let reads = 0;

/** Grows whenever anything but mutest reads a clock. */
export const clockReads = (): number => reads;

const read = <T>(time: T): T => ((reads += 1), time);

const drivenNow = (): number => systemNow() + ahead.steady;

type Realm = typeof globalThis;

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

/** Call for a realm in which nothing has run yet. */
export function driveDateOf(realm: Realm): void {
  const { now } = (realm.Date = drivenDate(realm.Date));
  // Given no date, a format takes the system's.
  const withDate: Parameters<typeof intercept>[2] = (proceed, [date = now()]) => proceed([date]);
  const { prototype } = realm.Intl.DateTimeFormat;
  const { get: formatOf } = Object.getOwnPropertyDescriptor(prototype, "format") ?? {};
  intercept(prototype, "formatToParts", withDate);
  Object.defineProperty(prototype, "format", {
    get(this: object): unknown {
      const bound = { format: formatOf?.call(this) as unknown };
      return (intercept(bound, "format", withDate), bound.format);
    },
  });
}

let isDriving = false;

/** Call before any module can take a clock for itself. jsdom and happy-dom read these clocks too. */
export function driveClocks(): void {
  if (isDriving) return;
  isDriving = true;
  driveDateOf(globalThis);

  const { timeOrigin } = performance;
  const prototype = Object.getPrototypeOf(performance) as object;
  intercept(prototype, "now", () => read(drivenNow()));
  Object.defineProperty(prototype, "timeOrigin", { get: () => timeOrigin + ahead.date - ahead.steady });
  for (const owner of [os, process])
    intercept(owner, "uptime", (proceed, args) => (proceed(args) as number) + ahead.steady / 1000);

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

/** Takes whole milliseconds. The steady clocks always move. */
export function moveClocks(ms: number, also: { date?: boolean; own?: boolean }): void {
  ahead.steady += ms;
  if (also.date) ahead.date += ms;
  if (also.own) ahead.own += ms;
}

export const moveDate = (ms: number): void => void (ahead.date += ms);
