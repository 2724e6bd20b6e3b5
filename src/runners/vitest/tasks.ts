// Reads the tree of suites and tests that Vitest has collected from one file.
import type { RunnerTask, RunnerTestSuite } from "vitest";
import type { Run } from "../../runtime/run.ts";

const willRun = ({ mode }: RunnerTask): boolean => mode === "run" || mode === "queued";

/** Names the tests that will run, and skips the ones that are not wanted. */
export function nameTests(
  task: RunnerTask,
  run: Run,
  ids: Map<RunnerTask, string>,
  titles: string[] = [],
): void {
  if (task.type === "suite")
    return task.tasks.forEach((each) => nameTests(each, run, ids, [...titles, each.name]));
  const id = run.idOf(task.file.filepath, titles);
  if (!willRun(task)) return;
  if (run.wants(id)) ids.set(task, id);
  else task.mode = "skip";
}

/** Skips the suites that have not started, with their hooks. */
export function dropRest(suite: RunnerTestSuite): void {
  for (const task of suite.tasks) {
    if (task.type !== "suite") continue;
    if (task.result) dropRest(task);
    else task.mode = "skip";
  }
}

export function describeError(error: unknown): string {
  const { name = "Error", message = String(error) } = Object(error) as Partial<Error>;
  return `${name}: ${message}`;
}

export const describeErrors = (task: RunnerTask): string =>
  task.result?.errors?.map(describeError).join("\n") ?? "Failed.";

/** Failures of imports, hooks and suites, and of tests that Vitest failed without running them. */
export function reportOutsideTests(task: RunnerTask, run: Run, notEnded: Map<RunnerTask, string>): void {
  const failed = task.result?.state === "fail";
  if (task.type === "test") {
    if (failed && notEnded.has(task)) run.fail(describeErrors(task));
    return;
  }
  if (failed && task.result?.errors?.length) run.fail(describeErrors(task));
  for (const child of task.tasks) reportOutsideTests(child, run, notEnded);
}
