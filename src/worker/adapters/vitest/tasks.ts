// Reads and prunes the tree of suites and tests that Vitest has collected from one file.
import type { RunnerTask, RunnerTestFile, RunnerTestSuite } from "vitest";
import type { Run } from "../../run-state.ts";

const willRun = ({ mode }: RunnerTask): boolean => mode === "run" || mode === "queued";

/** Snapshots are checked for obsolete entries only when the whole file has run. */
const pruned = new WeakSet<RunnerTestFile>();

/** Names the tests that will run, and takes the ones that are not wanted out of the tree. */
export function selectTests(file: RunnerTestFile, run: Run, isSelection: boolean): Map<RunnerTask, string> {
  if (isSelection) pruned.add(file);
  const ids = new Map<RunnerTask, string>();

  function keep(task: RunnerTask, outer: string[]): boolean {
    const titles = [...outer, task.name];
    if (task.type === "suite") return prune(task, titles) || !isSelection;
    const id = run.idOf(file.filepath, titles);
    if (isSelection && !run.wants(id)) return false;
    if (willRun(task)) ids.set(task, id);
    return true;
  }

  function prune(suite: RunnerTestSuite, titles: string[]): boolean {
    suite.tasks = suite.tasks.filter((task) => keep(task, titles));
    return suite.tasks.length > 0;
  }

  prune(file, []);
  return ids;
}

/** Skips the suites that have not started, with their hooks. */
export function dropRest(suite: RunnerTestSuite): void {
  pruned.add(suite.file);
  for (const task of suite.tasks) {
    if (task.type !== "suite") continue;
    if (task.result) dropRest(task);
    else task.mode = "skip";
  }
}

/** Vitest would spend longer on the diff and the stack of a failed assertion than on the test. Nobody reads them. */
export function withoutValues(error: unknown): unknown {
  if (!(error instanceof Error) || !("expected" in error)) return error;
  return { name: error.name, message: error.message };
}

export function describeErrors(task: RunnerTask): string {
  return (
    task.result?.errors?.map(({ name, message }) => `${name ?? "Error"}: ${message}`).join("\n") ?? "Failed."
  );
}

/** Failures of imports, hooks and suites, and of tests that Vitest failed without running them. */
export function reportOutsideTests(task: RunnerTask, run: Run, notEnded: Map<RunnerTask, string>): void {
  const failed = task.result?.state === "fail";
  if (task.type === "test") {
    if (failed && notEnded.has(task)) run.fail(describeErrors(task));
    return;
  }
  const dueToPruning = pruned.has(task.file) ? /^(Obsolete snapshots found|No test (suite )?found in)/ : /$^/;
  if (failed && task.result?.errors?.some(({ message }) => !dueToPruning.test(message))) {
    run.fail(describeErrors(task));
  }
  for (const child of task.tasks) reportOutsideTests(child, run, notEnded);
}
