// Holds a run at the points that the engine has asked for, and forks a child there for each of its trials.
import type { Channel } from "../core/channel.ts";
import type { Pause, Point, Resume, Trial } from "../core/protocol.ts";
import type { Fork } from "./fork.ts";

export interface PausedRun {
  describe(point: Point): Pause;
  /** Keeps the run's clocks still while `wait` is under way. */
  standStill<T>(wait: () => T): T;
  becomeChild(trial: Trial): void;
  /** As in `Resume`. */
  finish(tests: string[] | null): void;
  abandon(): never;
}

export interface Pauses {
  isArmed(point: Point): boolean;
  /** Returns in the parent, and once in each child. */
  reach(point: Point): void;
}

export function createPauses(
  points: Point[],
  channel: Channel,
  fork: Fork | undefined,
  run: PausedRun,
): Pauses {
  // Hot loops ask about their probes all the time.
  let probes = new Uint8Array(
    points.reduce<number>((most, point) => Math.max(most, Number(point) || 0), 0) + 1,
  );
  const checkpoints = new Set<string>();
  const isArmed = (point: Point): boolean =>
    typeof point === "number" ? probes[point] === 1 : checkpoints.has(point);

  function arm(point: Point, isOn: boolean): void {
    if (typeof point === "number") probes[point] = Number(isOn);
    else checkpoints[isOn ? "add" : "delete"](point);
  }

  function disarmAll(): void {
    probes = new Uint8Array(0);
    checkpoints.clear();
  }

  /** Gives the first order that is not for the parent to fork, or in a child the one that made it. */
  function serve(pause: Pause): Resume {
    channel.send({ pause });
    for (;;) {
      const order = channel.receive<Resume>();
      if (!("fork" in order)) return order;
      const ended = fork ? fork.split() : "could not be forked";
      if (ended === undefined) return order;
      channel.send({ ended, isPaused: true });
    }
  }

  for (const point of points) arm(point, true);
  return {
    isArmed,
    reach(point) {
      if (!isArmed(point)) return;
      arm(point, false);
      const order = run.standStill(() => serve(run.describe(point)));
      if ("abandon" in order) run.abandon();
      else if ("fork" in order || order.finish !== undefined) {
        disarmAll();
        if ("fork" in order) run.becomeChild(order.fork);
        else run.finish(order.finish ?? null);
      }
    },
  };
}
