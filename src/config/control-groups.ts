// A container's limits, from Linux's control groups of version 1 or 2. Node 20 sees no CPU quota, and no limit on the
// memory of a group above its own, such as a pod's or a systemd slice's.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { orElse } from "../util/disk.ts";

/** In cores. */
export function cpuQuota(systemRoot: string): number {
  return tightest(
    groupFolders(systemRoot, "cpu").flatMap((dir) =>
      [read(dir, "cpu.max").split(" "), [read(dir, "cpu.cfs_quota_us"), read(dir, "cpu.cfs_period_us")]].map(
        ([quota, period]) => Number(quota) / Number(period),
      ),
    ),
  );
}

/** In bytes. Past `memory.high` the kernel slows a group so much that its tests would time out. */
export function memoryLimit(systemRoot: string): number {
  return tightest(
    groupFolders(systemRoot, "memory").flatMap((dir) =>
      ["memory.max", "memory.high", "memory.limit_in_bytes"].map((name) => Number(read(dir, name))),
    ),
  );
}

/** Of this process's group and each above it. A container may have its own group mounted as the top one. */
function groupFolders(systemRoot: string, controller: string): string[] {
  return read(systemRoot, "proc/self/cgroup")
    .split("\n")
    .flatMap((line) => {
      const [, controllers, group = ""] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
      if (controllers !== "" && !controllers?.split(",").includes(controller)) return [];
      const top = join(systemRoot, "sys/fs/cgroup", controllers && controller);
      return group.split("/").map((_, index, parts) => join(top, ...parts.slice(0, index + 1)));
    });
}

/** No limit reads as "max", -1 or a missing file. */
function tightest(limits: number[]): number {
  return Math.min(...limits.filter((limit) => limit > 0));
}

function read(dir: string, file: string): string {
  return orElse(() => readFileSync(join(dir, file), "utf8").trim(), "");
}
