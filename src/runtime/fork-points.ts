// Knows where a run can fork, and pauses it there for the engine. Checkpoints are the places to fall back on.
import { hasRealWaits, type IdleTime } from "./clock/idle-time.ts";
import type { RunClock } from "./clock/run-clock.ts";
import type { Channel } from "./core/channel.ts";
import type { Point, RunRequest, Trial } from "./core/protocol.ts";
import { drawAnew, standInForParent } from "./fork/child.ts";
import type { Fork } from "./fork/fork.ts";
import { createPauses, type Pauses } from "./fork/pauses.ts";
import { watchQuiet } from "./fork/quiet.ts";
import { compileEagerly } from "./fork/v8.ts";
import type { Results } from "./results.ts";
import type { Footprint } from "./trace/footprint.ts";

export interface RunSetup {
  channel: Channel;
  fork?: Fork;
  idleTime: IdleTime;
  /** As in `FootprintEvents`. */
  loadsFromDisk: boolean;
}

export interface RunParts {
  clock: RunClock;
  footprint: Footprint;
  results: Results;
  /** Called in each child. */
  takeUp(trial: Trial): void;
  /** Nothing more will be forked. */
  onFinish(until: string[] | undefined): void;
  /** Ends the run, perhaps since it cannot go on in this process. */
  end(needs?: "new-process"): never;
}

export interface ForkPoints extends Pauses {
  /** Undefined where the run can fork now. Otherwise the last checkpoint at which it could, or "" for none. */
  fallback(): string | undefined;
  /** Says whether the run could fork there. */
  passCheckpoint(name: string): boolean;
  /** As in `Quiet`. */
  beforeAddon(): void;
}

export function createForkPoints(
  request: RunRequest,
  { channel, fork, idleTime }: RunSetup,
  parts: RunParts,
): ForkPoints {
  const { clock, footprint, results } = parts;
  const quiet = fork && idleTime.drivesTimers ? watchQuiet(fork) : undefined;
  let checkpoint: string | undefined;
  let looksForPoints = quiet !== undefined && (request.record ?? request.pauseAt) !== undefined;

  function isQuiet(): boolean {
    // In a run that keeps the system's date, a pause inside a test would show as a jump of the clock.
    const maySleep = (!clock.hasMetOutside() && idleTime.isSkipping()) || !results.isInsideTest();
    // What it has told a server, a child could change for good.
    const isAlone = footprint.isTraceable() && !idleTime.dependsOnSockets();
    return quiet !== undefined && maySleep && isAlone && !hasRealWaits() && quiet.isQuiet();
  }

  const pauses = createPauses(request.pauseAt ?? [], channel, fork, {
    describe: (point: Point) => ({
      point,
      isQuiet: isQuiet(),
      checkpoint,
      passed: results.takePassed(),
      mayHaveWritten: footprint.hasWritten() || clock.hasMetOutside(),
    }),
    standStill: clock.standStill,
    becomeChild(trial) {
      looksForPoints = false;
      compileEagerly(false);
      drawAnew();
      footprint.countFromHere();
      standInForParent(fork?.pid() ?? 0, () => parts.end("new-process"));
      parts.takeUp(trial);
    },
    finish(tests) {
      looksForPoints = false;
      parts.onFinish(tests ?? undefined);
    },
    abandon: parts.end,
  });

  return {
    ...pauses,
    fallback: () => (!quiet || isQuiet() ? undefined : (checkpoint ?? "")),
    passCheckpoint(name) {
      pauses.reach(name);
      if (!looksForPoints || !isQuiet()) return false;
      checkpoint = name;
      return true;
    },
    beforeAddon: () => quiet?.beforeAddon(),
  };
}
