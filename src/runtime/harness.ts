// The start of every test process. One that may fork stays idle, and hands each job to a child.
import { syncBuiltinESMExports } from "node:module";
import { moveClocks, realNow } from "./clock/clocks.ts";
import { watchIdleTime } from "./clock/idle-time.ts";
import { standInForLoneChannels } from "./clock/lone-channels.ts";
import type { Channel } from "./core/channel.ts";
import type { Job } from "./core/protocol.ts";
import { setFrameworkFiles } from "./core/stack.ts";
import { drawAnew, varyUuids } from "./fork/child.ts";
import { loadFork } from "./fork/fork.ts";
import { compileEagerly, eagerFlags, forkingFlags } from "./fork/v8.ts";
import { PARENT_VARIABLE, STARTUP } from "./guard/trace-events.ts";
import { installProbes } from "./probes/probe-target.ts";
import { startRun } from "./run-state.ts";
import type { Run } from "./run.ts";
import { observeIo } from "./trace/io.ts";
import { watchVariables } from "./trace/variables.ts";

export interface Harness {
  /**
   * Waits for a job, and returns in the process that is to do it. `prepare` runs before each fork, and may load what
   * any such job needs, but nothing of the project's.
   */
  takeJob<SetUp>(prepare?: (setUp: SetUp) => void): { run: Run; setUp: SetUp };
}

/** Below this, compiling all that a run loads costs more than its children save. */
const forksToCompileEagerly = 8;

/** `frameworkFiles` are as in `setFrameworkFiles`. */
export function createHarness(
  channel: Channel,
  frameworkFiles: RegExp,
  { loadsFromDisk = true } = {},
): Harness {
  setFrameworkFiles(frameworkFiles);
  if (process.env[PARENT_VARIABLE] === STARTUP) process.env[PARENT_VARIABLE] = String(process.pid);
  // Processes that the tests start would inherit it.
  process.execArgv = process.execArgv.filter((flag) => ![...forkingFlags, ...eagerFlags].includes(flag));
  const fork = channel.mayFork ? loadFork() : undefined;
  const idleTime = watchIdleTime();
  standInForLoneChannels();
  observeIo(channel, undefined);
  installProbes();
  watchVariables();
  if (fork) varyUuids();
  syncBuiltinESMExports();

  return {
    takeJob<SetUp>(prepare?: (setUp: SetUp) => void) {
      const began = realNow();
      channel.send({ ready: true });
      for (;;) {
        const { request, setUp, forks } = channel.receive<Job<SetUp>>();
        prepare?.(setUp);
        const ended = forks ? fork?.split() : undefined;
        if (ended !== undefined) {
          channel.send({ ended, isPaused: false });
          continue;
        }
        if (fork) Object.defineProperty(process, "pid", { value: fork.pid() });
        if (fork) compileEagerly((request.expectedForks ?? 0) >= forksToCompileEagerly);
        drawAnew();
        // The process is as young as it was before it waited.
        const waitedMs = Math.floor(realNow() - began);
        moveClocks(-waitedMs, { own: true });
        idleTime.holdTimersBack(waitedMs);
        return { run: startRun(request, { channel, fork, idleTime, loadsFromDisk }), setUp };
      }
    },
  };
}
