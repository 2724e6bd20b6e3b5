import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { startOf } from "./process-table.ts";

export interface Guardian {
  pid?: number;
  dismiss(): void;
}

/**
 * Starts the process that clears up if this one dies. It waits for a pipe to close, which the system does
 * even after SIGKILL. Where there is a shell, that does the waiting, so Node starts only when needed.
 */
export function startGuardian(dir: string): Guardian {
  const script = fileURLToPath(new URL("guardian-main.js", import.meta.url));
  const cleanUp = [script, dir, String(startOf(process.pid))];
  const [command, args] =
    process.platform === "win32"
      ? [process.execPath, cleanUp]
      : ["/bin/sh", ["-c", `trap '' HUP INT TERM; read -r _; exec "$0" "$@"`, process.execPath, ...cleanUp]];
  const child = spawn(command, args, {
    cwd: dirname(dir),
    env: { ...process.env, NODE_OPTIONS: "" },
    detached: true,
    windowsHide: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  // Without a guardian, the next run clears up.
  child.on("error", () => {});
  child.unref();
  (child.stdin as Socket | undefined)?.unref();
  return { pid: child.pid, dismiss: () => void child.kill("SIGKILL") };
}
