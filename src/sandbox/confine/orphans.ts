// Most distributions let a process read the memory only of its descendants, and the broker must. A daemon that a test
// starts stays one if mutest, and not init, takes it over when its parent ends. mutest must then collect it too.
import { orElse } from "../../util/disk.ts";
import { endedOrphans } from "../process/process-table.ts";
import { syscall } from "./syscalls.ts";

const [PR_SET_CHILD_SUBREAPER, WNOHANG] = [36, 1];

let users = 0;

function collect(): void {
  for (const pid of endedOrphans()) orElse(() => syscall("wait4", pid, 0, WNOHANG), 0);
}

/** Gives the function that ends it. */
export function adoptOrphans(): () => void {
  if (users++ === 0) {
    syscall("prctl", PR_SET_CHILD_SUBREAPER, 1);
    process.on("SIGCHLD", collect);
  }
  return () => {
    collect();
    if (--users > 0) return;
    syscall("prctl", PR_SET_CHILD_SUBREAPER, 0);
    process.off("SIGCHLD", collect);
  };
}
