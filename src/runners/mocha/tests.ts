// Tells the run what Mocha's runner does, and leaves out the tests that the run does not want.
import type { Run } from "../../runtime/run.ts";
import { describeError } from "../native/test-process.ts";
import type { Runnable, Runner, Suite } from "./internals.ts";

export function followTests(runner: Runner, run: Run): void {
  const ids = new Map<Runnable, string>();
  let current: { id: string; failure?: string } | undefined;

  function idOf(attempt: Runnable): string {
    const test = attempt.retriedTest?.() ?? attempt;
    const id = ids.get(test) ?? run.idOf(test.file ?? ".", test.titlePath());
    ids.set(test, id);
    return id;
  }

  function select(suite: Suite): void {
    suite.tests = suite.tests.filter((test) => run.wants(idOf(test)));
    suite.suites.forEach(select);
  }

  // Mocha says that a test has ended before its `afterEach` hooks run, so it ends here when something else begins.
  function endTest(): void {
    if (current) run.testEnded(current.id, current.failure);
    current = undefined;
    if (run.stopped()) runner.abort();
  }

  runner.on("start", () => (select(runner.suite), run.beforeTests()));
  runner.on("test", (test: Runnable) => {
    if (current?.id === idOf(test)) return;
    endTest();
    current = { id: idOf(test) };
    run.testStarted(current.id);
  });
  runner.on("fail", (failed: Runnable, error: unknown) => {
    const message = describeError(error);
    if (failed.type === "test" && current?.id === idOf(failed)) current.failure ??= message;
    else run.fail(`${failed.title}: ${message}`);
    endTest();
  });
  runner.on("hook", (hook: Runnable) => hook.title.startsWith('"after all"') && endTest());
  for (const event of ["suite", "suite end", "end"]) runner.on(event, endTest);
}
