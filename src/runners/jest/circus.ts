// Follows the events of jest-circus: skips the tests that are not wanted, and tells the run how the others end.
import { stripVTControlCharacters } from "node:util";
import type { Run } from "../../runtime/run.ts";
import type { CircusBlock, CircusHandler, CircusState, CircusTest, Environment } from "./types.ts";

/** Circus keeps an error alone, or paired with one that says where the test was declared. */
export function describeError(error: unknown): string {
  const thrown: unknown = Array.isArray(error) ? (error[0] ?? error[1]) : error;
  try {
    const { name, message } = Object(thrown) as Partial<Error>;
    const text = message ? (name && name !== "Error" ? `${name}: ${message}` : message) : thrown;
    return stripVTControlCharacters(String(text));
  } catch {
    return "A value that cannot be printed was thrown.";
  }
}

export function followCircus(environment: Environment, path: string, run: Run): void {
  const ids = new Map<CircusTest, string>();
  const retriable = new Set<CircusTest>();
  const failed = new Set<CircusTest>();
  const own = environment.handleTestEvent?.bind(environment);

  function collect(block: CircusBlock, titles: string[], state: CircusState, retried: boolean): void {
    retried ||= state.describeRetryOptions?.has(block) ?? false;
    for (const child of block.children) {
      if (child.type === "describeBlock") {
        collect(child, [...titles, child.name], state, retried);
        continue;
      }
      const id = run.idOf(path, [...titles, child.name]);
      ids.set(child, id);
      if (retried) retriable.add(child);
      if (!run.wants(id)) child.mode = "skip";
    }
  }

  const isLastTry = (test: CircusTest): boolean =>
    !(Number(Reflect.get(environment.global, Symbol.for("RETRY_TIMES"))) > 0) && !retriable.has(test);

  function ended(test: CircusTest, final: boolean): void {
    const fails = final && test.errors.length > 0;
    if (fails) failed.add(test);
    // A try that will be repeated has not passed.
    if (fails || test.errors.length === 0)
      run.testEnded(ids.get(test) ?? "", fails ? test.errors.map(describeError).join("\n") : undefined);
    if (run.stopped()) for (const each of ids.keys()) each.mode = "skip";
  }

  const handle: CircusHandler = ({ name, test, hook, error }, state) => {
    if (name === "run_start") {
      collect(state.rootDescribeBlock, [], state, false);
      run.beforeTests();
    }
    if (name === "hook_start" || name === "test_started")
      run.allowWait((hook ?? test)?.timeout ?? state.testTimeout);
    if (name === "test_started" && test) run.testStarted(ids.get(test) ?? "");
    // The project's own handler may yet excuse it.
    if (name === "test_fn_failure" && test && !own && isLastTry(test))
      run.testIsLost(ids.get(test) ?? "", describeError(error));
    if (name === "test_done" && test) ended(test, isLastTry(test));
    if (name !== "run_finish") return;
    // A test may be out of retries, or have been given an error after its end.
    for (const each of ids.keys())
      if (each.errors.length > 0 && !failed.has(each) && each.status === "done") ended(each, true);
    for (const unhandled of state.unhandledErrors) run.fail(describeError(unhandled));
  };

  environment.handleTestEvent = (event, state) => {
    const waiting = own?.(event, state) as PromiseLike<unknown> | undefined;
    return waiting?.then ? waiting.then(() => handle(event, state)) : handle(event, state);
  };
}
