// Tells the run what node:test does, and skips the tests that the run does not want. A subtest exists only while
// its parent runs, so it counts as a part of that test.
import { intercept } from "../../runtime/core/intercept.ts";
import type { Run } from "../../runtime/run.ts";
import { describeError } from "../native/test-process.ts";
import type { Test, TestRunner } from "./internals.ts";

export interface FollowedTests {
  root(): Test | undefined;
  hasFailed(): boolean;
  isRunning(): boolean;
}

interface FailEvent {
  name: string;
  todo?: unknown;
  skip?: unknown;
  details: { error?: unknown; type?: string };
}

const titlesOf = ({ parent, name }: Test): string[] => (parent ? [...titlesOf(parent), name] : []);
const rootOf = (test: Test): Test => (test.parent ? rootOf(test.parent) : test);

/** node:test wraps what a test has thrown. */
function messageIn(error: unknown): string {
  const { code, cause } = (error ?? {}) as NodeJS.ErrnoException;
  return describeError(code === "ERR_TEST_FAILURE" ? (cause ?? error) : error);
}

export function followTests(
  { Test, Suite }: TestRunner,
  run: Run,
  path: string,
  onAllDone: () => void,
): FollowedTests {
  const ids = new Map<Test, string>();
  const running = new Set<Test>();
  const excused = new Set<Test | null>();
  const subtestErrors = new Map<Test, unknown>();
  const isGroup = (test: Test | null): boolean =>
    !test?.parent || (test instanceof Suite && isGroup((test as Test).parent));
  const ownerOf = (test: Test): Test | undefined =>
    ids.has(test) ? test : test.parent ? ownerOf(test.parent) : undefined;
  let root: Test | undefined;
  let failed = false;

  /** The failure of a test that is to do fails neither its suite nor the process. */
  function excuse(test: Test): void {
    excused.add(test);
    test.isTodo = true;
  }

  function meet(test: Test): void {
    if (root) return;
    root = rootOf(test);
    // `node --test` fails on such an event whatever the exit code is.
    root.reporter.on("test:fail", ({ name, todo, skip, details }: FailEvent) => {
      if (todo !== undefined || skip !== undefined || failed || running.size > 0) return;
      // Node 22 reports a suite that fails without a failing test in it, and still exits with 0.
      if (details.type === "suite" && root?.harness.success) return;
      failed = true;
      run.fail(`${name}: ${messageIn(details.error)}`);
    });
  }

  function ended(test: Test): void {
    const owner = ownerOf(test);
    const counts = !test.passed && !test.skipped && (!test.isTodo || excused.has(test));
    if (owner && owner !== test && counts && !subtestErrors.has(owner)) subtestErrors.set(owner, test.error);
    if (!running.delete(test)) return;
    failed ||= counts && !excused.has(test);
    run.testEnded(ids.get(test) ?? "", counts ? messageIn(subtestErrors.get(test) ?? test.error) : undefined);
  }

  intercept(Test.prototype, "createHook", (proceed, args, self) => (meet(self as Test), proceed(args)));
  intercept(Test.prototype, "createSubtest", (proceed, args, self) => {
    meet(self as Test);
    const test = proceed(args) as Test;
    if (args[0] !== Suite && isGroup(test.parent)) ids.set(test, run.idOf(path, titlesOf(test)));
    if (excused.has(test.parent)) excuse(test);
    return test;
  });
  intercept(Test.prototype, "run", (proceed, args, self) => {
    const test = self as Test;
    const id = ids.get(test);
    if (test === root) return (proceed(args) as Promise<void>).then(onAllDone);
    run.allowWait(test.timeout ?? undefined);
    if (id === undefined || test.skipped) return proceed(args);
    if (!run.wants(id)) Object.assign(test, { skipped: true, fn() {}, expectedAssertions: 0 });
    else if (running.add(test)) run.testStarted(id);
    if (run.ignores(id)) excuse(test);
    return proceed(args);
  });
  // A test's result is final once its subtests are counted, and the next test may start before `postRun` returns.
  intercept(
    Test.prototype,
    "getReportDetails",
    (proceed, args, self) => (ended(self as Test), proceed(args)),
  );

  return {
    root: () => root,
    hasFailed: () => failed,
    isRunning: () => running.size > 0,
  };
}
