import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cpuQuota, memoryLimit } from "../../src/config/control-groups.ts";
import { fitWorkers } from "../../src/config/machine.ts";
import { mutest, tempProject } from "../support/project.ts";
import { smallProject } from "../support/small-project.ts";

const v1 = (quota) => ({
  "proc/self/cgroup": "5:cpuset:/\n4:cpu,cpuacct:/docker/x\n",
  "sys/fs/cgroup/cpu/cpu.cfs_quota_us": quota,
  "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
});
test.each([
  [{}, Infinity],
  [{ "proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "max 100000\n" }, Infinity],
  [{ "proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "150000 100000\n" }, 1.5],
  [
    {
      "proc/self/cgroup": "0::/a/b\n",
      "sys/fs/cgroup/a/cpu.max": "200000 100000",
      "sys/fs/cgroup/a/b/cpu.max": "400000 100000",
    },
    2,
  ],
  [v1("300000\n"), 3],
  [v1("-1\n"), Infinity],
])("quota %#", (files, cores) => {
  expect(cpuQuota(tempProject(files))).toBe(cores);
});

test.each([
  ["no groups", "", {}, Infinity],
  ["version 2, none", "0::/", { "memory.max": "max\n" }, Infinity],
  ["version 2", "0::/", { "memory.max": "2000\n", "memory.high": "max\n" }, 2000],
  ["version 2, high", "0::/a", { "a/memory.max": "2000", "a/memory.high": "1000" }, 1000],
  ["version 2, above", "0::/a/b", { "a/memory.max": "2000", "a/b/memory.max": "max" }, 2000],
  [
    "version 1, mounted as the top",
    "4:memory:/docker/x\n0::/",
    { "memory/memory.limit_in_bytes": "2000\n" },
    2000,
  ],
  [
    "version 1, above",
    "5:cpu:/\n4:memory:/a/b",
    { "memory/a/memory.limit_in_bytes": "2000", "memory/a/b/memory.limit_in_bytes": "9223372036854771712" },
    2000,
  ],
])("memory limit: %s", (_, groups, files, bytes) => {
  const mounted = Object.entries(files).map(([file, text]) => [`sys/fs/cgroup/${file}`, text]);
  expect(memoryLimit(tempProject({ "proc/self/cgroup": groups, ...Object.fromEntries(mounted) }))).toBe(
    bytes,
  );
});

test.each([
  [8, 32_768, {}, 8, 2048],
  [2, 4096, {}, 2, 1536],
  [16, 8192, {}, 6, 1024],
  [16, 2048, {}, 1, 1536],
  [16, 512, {}, 1, 384],
  [16, 2048, { maxMemory: 256 }, 6, 256],
  [4, 32_768, { maxMemory: 256 }, 4, 256],
  [16, 16_384, { maxMemory: 4096 }, 3, 4096],
  [16, 2048, { maxMemory: 4096 }, 1, 4096],
  [2, 4096, { concurrency: 16 }, 16, 1024],
  [2, 2048, { concurrency: 8, maxMemory: 4096 }, 8, 4096],
])("%i cores, %i MB and %j give %i workers of %i MB", (cores, memoryMb, given, concurrency, maxMemory) => {
  expect(fitWorkers({ cores, memoryMb }, given)).toEqual({ concurrency, maxMemory });
});

test("the defaults fit any machine", () => {
  const machines = fc.record({
    cores: fc.integer({ min: 1, max: 256 }),
    memoryMb: fc.integer({ min: 128, max: 300_000 }),
  });
  fc.assert(
    fc.property(machines, (machine) => {
      const { concurrency, maxMemory } = fitWorkers(machine, {});
      return (
        concurrency >= 1 && concurrency <= machine.cores && concurrency * maxMemory <= 0.75 * machine.memoryMb
      );
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test.each([
  [[], 1],
  [["--max-memory", "700"], 2],
  [["-j3"], 3],
])("with 16 cores and 2 GB, the command with %j starts %i workers", async (args, workers) => {
  const machine = `require("node:os").availableParallelism = () => 16;
process.constrainedMemory = () => 2 ** 31;
require("node:module").syncBuiltinESMExports();`;
  const dir = smallProject(
    {},
    { "../machine.cjs": machine, "note.js": `console.log("Runs in", process.cwd());` },
  );
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(join(dir, "../machine.cjs"))}` };
  const command = ["--test-command", "node note.js && node test/a.test.js", "--runner", "command"];
  const { stderr } = await mutest(dir, ["src", "--no-typecheck", "--debug", ...command, ...args], { env });
  expect(new Set(stderr.match(/^Runs in .*/gm)).size).toBe(workers);
});
