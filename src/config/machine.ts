import { readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { join } from "node:path";
import { orElse } from "../util/disk.ts";

/** The cores that this process may use. Node counts its affinity, but older versions not a container's quota. */
export function usableCores(): number {
  return Math.max(1, Math.min(availableParallelism(), Math.ceil(cpuQuota("/"))));
}

/** The tightest CPU quota, in cores, on this process's control group or one above it. */
export function cpuQuota(systemRoot: string): number {
  const read = (...path: string[]): string =>
    orElse(() => readFileSync(join(systemRoot, ...path), "utf8").trim(), "");
  const quotas = read("proc/self/cgroup")
    .split("\n")
    .flatMap((line) => {
      const [, controllers, group = ""] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
      const levels = group.split("/").map((_, index, parts) => parts.slice(0, index + 1).join("/"));
      if (controllers === "")
        return levels.map((level) => read("sys/fs/cgroup", level, "cpu.max").split(" "));
      if (!controllers?.split(",").includes("cpu")) return [];
      return levels.map((level) =>
        ["cpu.cfs_quota_us", "cpu.cfs_period_us"].map((name) => read("sys/fs/cgroup/cpu", level, name)),
      );
    })
    .map(([quota, period]) => Number(quota) / Number(period));
  // No quota reads as "max", -1 or a missing file.
  return Math.min(...quotas.filter((cores) => cores > 0));
}

export function usableMemoryMb(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20;
}

/** Workers share three quarters of the memory, but each gets enough to start a test framework. */
export function memoryPerWorker(memoryMb: number, workers: number): number {
  const share = Math.floor((memoryMb * 0.75) / workers);
  return Math.min(2048, Math.max(share, Math.min(1024, share * workers)));
}
