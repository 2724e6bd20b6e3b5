import { availableParallelism, cpus } from "node:os";
import { execaSync } from "execa";
import type { MutantStatus } from "mutation-testing-report-schema/api";
import { setUpNode, strykerVersion } from "../real/set-up.ts";
import { WORKERS } from "./rows.ts";
import type { Run } from "./tools.ts";

export function preamble(): string {
  const node = execaSync(setUpNode(24), ["--version"]).stdout;
  return `# Benchmark

${availableParallelism()} cores of ${cpus()[0]?.model}; Node ${node}; StrykerJS ${strykerVersion}; ${WORKERS} workers.
Whole commands are timed, one after the other, once each.

- Tested: all mutants but the ignored ones and those that no test reaches. On both sides it includes the mutants that
  the type checker rejected and those that ended in an error, which also have columns of their own.
- Memory: the peak sum of the processes' memory, less mapped files and with shared pages once, read four times a second.
- Floor: the time inside test bodies, divided by the workers.
`;
}

function count({ statuses = [] }: Run, ...kinds: MutantStatus[]): number {
  return statuses.filter((status) => kinds.includes(status)).length;
}

function tested(run: Run): number {
  return count(run, "Killed", "Timeout", "Survived", "CompileError", "RuntimeError");
}

export function rateOf(run: Run): number {
  return tested(run) / run.seconds;
}

export function peakOf({ samples }: Run): number {
  return samples.reduce((peak, { total }) => Math.max(peak, total), 0);
}

const ofMutants = (cell: (run: Run) => number | string) => (run: Run) => (run.statuses ? cell(run) : "");

const columns: Record<string, (run: Run) => number | string> = {
  Run: ({ label, caveat }) => (caveat ? `${label} (**${caveat}**)` : label),
  Mutants: ({ statuses }) => statuses?.length ?? "",
  "Not reached": ofMutants((run) => count(run, "NoCoverage")),
  Ignored: ofMutants((run) => count(run, "Ignored")),
  Tested: ofMutants(tested),
  "Compile errors": ofMutants((run) => count(run, "CompileError")),
  Timeouts: ofMutants((run) => count(run, "Timeout")),
  Errors: ofMutants((run) => count(run, "RuntimeError")),
  Time: ({ seconds }) => `${seconds.toFixed(1)} s`,
  "Tested per second": ofMutants((run) => rateOf(run).toFixed(2)),
  Memory: (run) => `${peakOf(run).toFixed(0)} MB`,
  Floor: ({ floorSeconds, seconds }) =>
    floorSeconds
      ? `${floorSeconds.toFixed(1)} s (time is ${(seconds / floorSeconds).toFixed(1)} times that)`
      : "",
};

export function table(runs: Run[]): string {
  const headings = Object.keys(columns);
  const cells = runs.map((run) => Object.values(columns).map((cell) => cell(run)));
  return [headings, headings.map(() => "---"), ...cells].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

export function judge(what: string, ratio: number, side: "at least" | "at most", bar: number): string {
  const met = side === "at least" ? ratio >= bar : ratio <= bar;
  return `${what}: **${ratio.toFixed(2)}**. The bar is ${side} ${bar}: ${met ? "met" : "**missed**"}.`;
}
