// An environment is set up once for many runs, and none of them tears it down. So it must make nothing outside.

import childProcess, { ChildProcess } from "node:child_process";
import { syncBuiltinESMExports } from "node:module";
import { Socket } from "node:net";
import { intercept } from "../../runtime/core/intercept.ts";
import { isProjectCall } from "../../runtime/core/stack.ts";

/** The preload and the runner may each have a copy of this module. */
const REACHED_OUT = Symbol.for("mutest.reachedOut");

export const hasReachedOut = (): boolean => REACHED_OUT in process;

export function watchReachingOut(): void {
  const note: Parameters<typeof intercept>[2] = (proceed, args) => {
    if (!hasReachedOut() && isProjectCall(false)) Object.defineProperty(process, REACHED_OUT, {});
    return proceed(args);
  };
  intercept(Socket.prototype, "connect", note);
  intercept(ChildProcess.prototype, "spawn", note);
  for (const name of ["spawnSync", "execSync", "execFileSync"]) intercept(childProcess, name, note);
  syncBuiltinESMExports();
}
