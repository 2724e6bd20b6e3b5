// Follows the events of jest-circus: skips the tests that are not wanted, and tells the run how the others end.
import { stripVTControlCharacters } from "node:util";
import type { Run } from "../../run-state.ts";
import type { CircusBlock, CircusHandler, CircusState, CircusTest, Environment } from "./types.ts";

export interface Circus {
  /** Whether any test was skipped that Jest would have run. */
  pruned(): boolean;
  /** Nothing that happens from now on counts. */
  abandon(): void;
}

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

export function followCircus(environment: Environment, path: string, run: Run): Circus {
  const ids = new Map<CircusTest, string>();
  const retriable = new Set<CircusTest>();
  const failed = new Set<CircusTest>();
  let pruned = false;
  let abandoned = false;

  function skip(test: CircusTest): void {
    test.mode = "skip";
    pruned = true;
  }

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
      if (abandoned || !run.wants(id)) skip(child);
    }
  }

  function ended(test: CircusTest, final: boolean): void {
    const fails = final && test.errors.length > 0;
    if (fails) failed.add(test);
    run.testEnded(ids.get(test) ?? "", fails ? test.errors.map(describeError).join("\n") : undefined);
    if (run.stopped()) for (const each of ids.keys()) skip(each);
  }

  const handle: CircusHandler = ({ name, test }, state) => {
    if (name === "run_start") collect(state.rootDescribeBlock, [], state, false);
    if (abandoned) return;
    if (name === "test_started" && test) run.testStarted(ids.get(test) ?? "");
    if (name === "test_done" && test) {
      const retries = Number(Reflect.get(environment.global, Symbol.for("RETRY_TIMES")));
      ended(test, !(retries > 0) && !retriable.has(test));
    }
    if (name !== "run_finish") return;
    // A test may be out of retries, or have been given an error after its end.
    for (const each of ids.keys())
      if (each.errors.length > 0 && !failed.has(each) && each.status === "done") ended(each, true);
    for (const error of state.unhandledErrors.splice(0)) run.fail(describeError(error));
    // Jest would spend longer on the code frames of these errors than it did on the tests.
    if (run.stopped()) for (const each of ids.keys()) each.errors = [];
  };

  const own = environment.handleTestEvent?.bind(environment);
  environment.handleTestEvent = (event, state) => {
    const waiting = own?.(event, state) as PromiseLike<unknown> | undefined;
    return waiting?.then ? waiting.then(() => handle(event, state)) : handle(event, state);
  };

  return {
    pruned: () => pruned,
    abandon() {
      abandoned = true;
      for (const test of ids.keys()) skip(test);
    },
  };
}
