import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { delimiter, dirname } from "node:path";
import { execa } from "execa";
import { listProcesses, SEPARATOR, startOf } from "../../src/sandbox/process/process-table.ts";
import { setUpNode } from "../real/set-up.ts";

export interface Measurement {
  seconds: number;
  /** Undefined when a signal ended it. */
  exitCode?: number;
  stderr: string;
  /** In megabytes: of all the processes together, and of the largest apart from the first. */
  samples: { total: number; largestWorker: number }[];
}

const SAMPLE_MS = 250;

/** Runs a script on Node 24, timed from start to exit. Its output goes to the log file as it comes. */
export async function measure(args: string[], cwd: string, logFile: string): Promise<Measurement> {
  const node = setUpNode(24);
  // Processes are found by this variable as well as by descent, since a worker may outlive its parent.
  const mark = randomUUID();
  const env = { PATH: dirname(node) + delimiter + process.env.PATH, BENCHMARK_RUN: mark, NO_COLOR: "1" };
  const child = execa(node, args, { cwd, env, reject: false, stdin: "ignore", all: true });
  child.all.pipe(createWriteStream(logFile));

  const since = startOf(child.pid ?? 0);
  const members = new Set([child.pid]);
  const samples: Measurement["samples"] = [];
  const sampler = setInterval(() => {
    const sample = { total: 0, largestWorker: 0 };
    for (const info of listProcesses(since)) {
      const { pid, parent, environment } = info;
      const belongs = members.has(pid) || members.has(parent) || environment().includes(mark + SEPARATOR);
      if (!belongs) continue;
      members.add(pid);
      const size = info.ownMemoryMb?.() ?? info.memoryMb();
      sample.total += size;
      if (pid !== child.pid) sample.largestWorker = Math.max(sample.largestWorker, size);
    }
    samples.push(sample);
  }, SAMPLE_MS);

  const { durationMs, exitCode, stderr } = await child;
  clearInterval(sampler);
  return { seconds: durationMs / 1000, exitCode, stderr, samples };
}
