// A mutant whose type errors are all in dead code is tested. But ts-jest, ts-node or a build would fail on those errors
// whatever the tests check, so a canary goes with it to show whether a failure means anything.
import type { Engine } from "../engines/engine.ts";
import type { TestedVerdict } from "../model/baseline.ts";
import type { Mutant } from "../model/mutant.ts";
import { isUndetected } from "../model/score.ts";
import { memoize } from "../util/collections.ts";
import type { TypeErrors } from "./type-errors.ts";

/** A mutant and its canary. */
interface Pair {
  mutant: Mutant;
  /** The compiler's message. */
  error: string;
  verdict?: TestedVerdict;
  canaryVerdict?: TestedVerdict;
}

/** What is known of one file, since a project may check the types of only some. */
interface FileState {
  checksTypes?: boolean;
  /** Their verdicts wait until `checksTypes` is known. */
  held: Pair[];
}

/** The engine's `test`, but a mutant with errors in dead code is skipped where the tests fail on type errors. */
export function withCanaries(
  engine: Pick<Engine, "test">,
  types: Pick<TypeErrors, "inDeadCode" | "canaryFor">,
): Engine["test"] {
  return async (next, report) => {
    const pairs = new Map<Mutant, Pair>();
    const behindCanaries: Mutant[] = [];
    const stateOf = memoize((_file: string): FileState => ({ held: [] }));
    const skip = (mutant: Mutant, reason: string): void => report(mutant, { status: "skipped", reason });

    async function take(): Promise<Mutant | undefined> {
      for (;;) {
        const mutant = behindCanaries.shift() ?? (await next());
        const error = mutant && (await types.inDeadCode(mutant));
        if (!mutant || error === undefined) return mutant;
        const { checksTypes } = stateOf(mutant.file);
        if (checksTypes) {
          skip(mutant, error);
          continue;
        }
        if (checksTypes === false || pairs.has(mutant)) return mutant;
        const [pair, canary] = [{ mutant, error }, types.canaryFor(mutant)];
        pairs.set(mutant, pair).set(canary, pair);
        behindCanaries.push(mutant);
        return canary;
      }
    }

    function release(state: FileState): void {
      for (const { mutant, error, verdict } of state.held.splice(0)) {
        if (state.checksTypes) skip(mutant, error);
        else if (verdict) report(mutant, verdict);
      }
    }

    await engine.test(take, (tested, verdict) => {
      const pair = pairs.get(tested);
      if (!pair) return report(tested, verdict);
      const state = stateOf(tested.file);
      if (tested === pair.mutant) {
        pair.verdict = verdict;
        if (verdict.status === "survived") report(tested, verdict);
        else state.held.push(pair);
      } else {
        pair.canaryVerdict = verdict;
      }
      state.checksTypes ??= shownBy(pair);
      if (state.checksTypes !== undefined) release(state);
    });
    for (const { file } of pairs.keys()) release(stateOf(file));
  };
}

/** An engine may pass a canary without a run, but not one in a place where it has just detected a mutant. */
function shownBy({ verdict, canaryVerdict }: Pair): boolean | undefined {
  if (!canaryVerdict) return undefined;
  if (!isUndetected(canaryVerdict)) return true;
  return verdict && !isUndetected(verdict) ? false : undefined;
}
