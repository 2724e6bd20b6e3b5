import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { usageError } from "../../src/util/errors.ts";
import { generatedFiles } from "../real/generated.ts";
import { type RealName, type RealProject, realProjects } from "../real/projects.ts";
import { commitAll, realDir, setUpProject, writeFiles } from "../real/set-up.ts";
import { keptRun } from "./kept-runs.ts";
import { judge, peakOf, rateOf } from "./markdown.ts";
import type { CacheRow, FilterRow, MemoryRow, Row, ScaleRow, SinceRow, VersusRow } from "./rows.ts";
import { againstSwap } from "./swap.ts";
import { type Run, runMutest, runStryker, runVitest, sourcesOf } from "./tools.ts";
import { watchFindings } from "./watch.ts";

export interface Outcome {
  runs: Run[];
  findings: string[];
}

/** Which sides of a comparison are run. */
export interface Sides {
  only?: "mutest" | "stryker";
  /** StrykerJS's last result stands in for a new one, if it was for the same job. */
  reuse: boolean;
}

export function runRow(name: string, row: Row, sides: Sides): Promise<Outcome> {
  switch (row.kind) {
    case "versus":
      return versus(name, row, sides);
    case "swap":
      return againstSwap(name, row);
    case "filter":
      return filter(name, row);
    case "cache":
      return inCopyOf(row.project, (cwd) => cache(name, row, cwd));
    case "since":
      return inCopyOf(row.project, (cwd) => since(name, row, cwd));
    case "scale":
      return inNewFolder((dir) => scale(name, row, dir));
    case "watch":
      return inCopyOf(row.project, async (cwd) => ({ runs: [], findings: await watchFindings(row, cwd) }));
    case "memory":
      return memory(name, row);
  }
}

async function versus(
  row: string,
  { project, targets, typecheck, flags = [], bar }: VersusRow,
  { only, reuse }: Sides,
): Promise<Outcome> {
  const { runner }: RealProject = realProjects[project];
  if (!runner) throw usageError(`${project} has no StrykerJS. Give it a runner in scripts/real/projects.ts.`);
  const cwd = setUpProject(project);
  const mutate = targets ?? sourcesOf(cwd);
  const types = typecheck ? " with types" : "";
  const mutest = (): Promise<Run> =>
    runMutest({ row, cwd, label: `mutest${types}`, anyEngine: runner === "bun" }, [
      ...mutate,
      ...flags,
      "--no-cache",
      ...(typecheck ? [] : ["--no-typecheck"]),
    ]);
  const settings = {
    testRunner: runner,
    mutate,
    checkers: typecheck ? ["typescript"] : [],
  };
  const stryker = (): Promise<Run> =>
    keptRun(row, [realProjects[project], settings], reuse, () =>
      runStryker({ row, cwd, label: `StrykerJS${types}` }, settings),
    );
  if (only) return { runs: [await { mutest, stryker }[only]()], findings: [] };

  const [ours, theirs] = [await mutest(), await stryker()];
  const findings = [
    judge("Tested mutants per second, mutest over StrykerJS", rateOf(ours) / rateOf(theirs), "at least", bar),
    judge("Memory, mutest over StrykerJS", peakOf(ours) / peakOf(theirs), "at most", 1),
  ];
  return { runs: [ours, theirs], findings };
}

async function filter(row: string, { project, targets = [], bar }: FilterRow): Promise<Outcome> {
  const [cwd, args] = [setUpProject(project), [...targets, "--no-cache"]];
  const without = await runMutest({ row, cwd, label: "mutest" }, [...args, "--no-typecheck"]);
  const typed = await runMutest({ row, cwd, label: "mutest with types" }, args);
  const finding = judge(
    "Time, with the filter over without",
    typed.seconds / without.seconds,
    "at most",
    bar,
  );
  return { runs: [without, typed], findings: [finding] };
}

async function cache(row: string, { targets = [], bar }: CacheRow, cwd: string): Promise<Outcome> {
  const first = await runMutest({ row, cwd, label: "mutest, first run" }, targets);
  const second = await runMutest({ row, cwd, label: "mutest, second run" }, targets);
  const finding = judge("Time, second over first", second.seconds / first.seconds, "at most", bar);
  return { runs: [first, second], findings: [finding] };
}

async function since(row: string, { change, bar }: SinceRow, cwd: string): Promise<Outcome> {
  // Committing the file without the lines makes them a real change to code that passes its tests.
  const path = join(cwd, change.file);
  const text = readFileSync(path, "utf8");
  writeFileSync(
    path,
    text
      .split("\n")
      .toSpliced(change.firstLine - 1, change.lines)
      .join("\n"),
  );
  commitAll(cwd);
  writeFileSync(path, text);

  const plain = await runVitest({ row, cwd, label: "vitest run" });
  const ours = await runMutest({ row, cwd, label: "mutest --since" }, ["--since", "HEAD", "--no-cache"]);
  const finding = judge(
    `Time, ${change.lines} changed lines over one test run`,
    ours.seconds / plain.seconds,
    "at most",
    bar,
  );
  return { runs: [plain, ours], findings: [finding] };
}

async function scale(row: string, { sizes, bar }: ScaleRow, dir: string): Promise<Outcome> {
  const runAt = (modules: number): Promise<Run> => {
    const cwd = join(dir, String(modules));
    writeFiles(cwd, { ...generatedFiles(modules), ".gitignore": "node_modules\n" });
    symlinkSync(join(setUpProject("css-what"), "node_modules"), join(cwd, "node_modules"), "junction");
    commitAll(cwd);
    return runMutest({ row, cwd, label: `mutest, ${modules} modules` }, ["--no-cache"]);
  };
  const [small, large] = [await runAt(sizes[0]), await runAt(sizes[1])];
  const finding = judge("Time, larger over smaller", large.seconds / small.seconds, "at most", bar);
  return { runs: [small, large], findings: [finding] };
}

async function memory(row: string, { project, targets }: MemoryRow): Promise<Outcome> {
  const cwd = setUpProject(project);
  const run = await runMutest({ row, cwd, label: "mutest" }, [...targets, "--no-cache", "--no-typecheck"]);
  const peaks = Array.from({ length: 10 }, () => 0);
  for (const [index, { largestWorker }] of run.samples.entries()) {
    const tenth = Math.floor((index * 10) / run.samples.length);
    peaks[tenth] = Math.max(peaks[tenth] ?? 0, Math.round(largestWorker));
  }
  return { runs: [run], findings: [`The largest worker in each tenth of the run: ${peaks.join(", ")} MB.`] };
}

function inCopyOf(project: RealName, work: (dir: string) => Promise<Outcome>): Promise<Outcome> {
  const original = setUpProject(project);
  return inNewFolder((dir) => {
    const isKept = (path: string): boolean => basename(path) !== ".mutest";
    cpSync(original, dir, { recursive: true, verbatimSymlinks: true, filter: isKept });
    return work(dir);
  });
}

async function inNewFolder(work: (dir: string) => Promise<Outcome>): Promise<Outcome> {
  mkdirSync(realDir, { recursive: true });
  const dir = mkdtempSync(join(realDir, "bench-"));
  try {
    return await work(dir);
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}
