// The results of one run's tests, and when the run has seen enough.
import { realNow } from "./clock/clocks.ts";
import type { Failure, Timing, Trial } from "./core/protocol.ts";

const messageLimit = 2000;

export interface Results {
  failures: Failure[];
  /** Of the tests that are ignored. */
  excused: Failure[];
  insideTestsMs(): number;
  isInsideTest(): boolean;
  ignores(id: string): boolean;
  /** Whether the rest of the run can change nothing that anybody asks about. */
  areEnough(): boolean;
  start(id: string, timing: () => Timing): void;
  /** Gives the time that the test took. */
  end(id: string, failure?: string): number;
  fail(message: string, test?: string): void;
  /** The tests that have passed since the previous call. */
  takePassed(): string[];
  /** Sets what the rest of the run is for. */
  aimAt(trial: Pick<Trial, "ignore" | "until">): void;
}

export function createResults(stopsAt: (failure: Failure) => boolean, failureLimit = 100): Results {
  const [failures, excused]: [Failure[], Failure[]] = [[], []];
  const running = new Map<string, { at: number; timing(): Timing }>();
  const passed: string[] = [];
  let ignored = new Set<string>();
  let awaited: Set<string> | undefined;
  let insideTestsMs = 0;

  const areEnough = (): boolean => awaited?.size === 0 || failures.some(stopsAt);

  function fail(message: string, test?: string): void {
    const list = test !== undefined && ignored.has(test) ? excused : failures;
    if (areEnough() || list.length >= failureLimit) return;
    list.push({ test, message: message.slice(0, messageLimit), ...running.get(test ?? "")?.timing() });
  }

  return {
    failures,
    excused,
    insideTestsMs: () => insideTestsMs,
    isInsideTest: () => running.size > 0,
    ignores: (id) => ignored.has(id),
    areEnough,
    start: (id, timing) => running.set(id, { at: realNow(), timing }),
    end(id, failure) {
      const ms = realNow() - (running.get(id)?.at ?? realNow());
      insideTestsMs += ms;
      if (failure === undefined) passed.push(id);
      else fail(failure, id);
      running.delete(id);
      awaited?.delete(id);
      return ms;
    },
    fail,
    takePassed: () => passed.splice(0),
    aimAt({ ignore, until }) {
      excused.length = 0;
      [ignored, awaited, insideTestsMs] = [new Set(ignore), until && new Set(until), 0];
    },
  };
}
