import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { dirname } from "node:path";
import { builtPath } from "../../util/version.ts";
import { startOf } from "../process/process-table.ts";
import { HEARTBEAT } from "../scratch-dir.ts";

export interface Guardian {
  pid?: number;
  /** Tells it the leaders of the process groups that are running now, and whether one more is being started. */
  watch(leaders: number[], starting: boolean): void;
  dismiss(): void;
  /** Has it clear up now, without waiting for that. */
  handOver(): void;
}

/** Stands for a leader whose id is not known yet. `kill` refuses it. */
export const STARTING = "starting";

/**
 * Where there is a shell, it does the waiting, so Node starts only when needed. It freezes the tests and notes
 * the time at once: a file that changes after that was changed by the user. `$2` is the temporary folder.
 */
const WAIT = `trap '' HUP INT TERM
leaders=
while read -r line; do leaders=$line; done
for leader in $leaders; do kill -s STOP -- "-$leader"; done
true > "$2/${HEARTBEAT}"
exec "$0" "$@" "$leaders"`;

/** Starts the process that clears up if this one dies. It waits for a pipe to close, as it does even on SIGKILL. */
export function startGuardian(dir: string, inPlaceRoot = ""): Guardian {
  const script = builtPath("sandbox/run/guardian-main.js");
  const cleanUp = [script, dir, String(startOf(process.pid)), inPlaceRoot];
  const [command, args] =
    process.platform === "win32"
      ? [process.execPath, cleanUp]
      : ["/bin/sh", ["-c", WAIT, process.execPath, ...cleanUp]];
  const child = spawn(command, args, {
    cwd: dirname(dir),
    env: { ...process.env, NODE_OPTIONS: "" },
    detached: true,
    windowsHide: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  const pipe = child.stdin as Socket | undefined;
  // Without a guardian, the next run clears up.
  child.on("error", () => {}).unref();
  pipe?.on("error", () => {}).unref();
  return {
    pid: child.pid,
    watch: (leaders, starting) =>
      void pipe?.write(`${[...leaders, ...(starting ? [STARTING] : [])].join(" ")}\n`),
    handOver: () => void pipe?.end(),
    dismiss: () => void child.kill("SIGKILL"),
  };
}
