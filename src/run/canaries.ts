// A mutant whose type errors are all in dead code is tested. But ts-jest, ts-node or a build would fail on those errors
// whatever the tests check, so a canary follows it to show whether a failure means anything.
import type { Engine } from "../executors/engine.ts";
import type { TestedVerdict } from "../model/baseline.ts";
import type { Mutant } from "../model/mutant.ts";
import { isUndetected } from "../model/score.ts";
import { groupBy } from "../util/collections.ts";
import type { TypeErrors } from "./type-errors.ts";

/** A verdict that waits for its file's canary, since a project may check the types of only some files. */
interface Held {
  mutant: Mutant;
  /** The compiler's message. */
  error: string;
  verdict: TestedVerdict;
}

/** The engine's `test`, but a mutant with errors in dead code is skipped where the tests fail on type errors. */
export function withCanaries(
  engine: Pick<Engine, "test">,
  types: Pick<TypeErrors, "inDeadCode" | "canaryFor">,
): Engine["test"] {
  return async (next, report) => {
    const errors = new Map<Mutant, string | undefined>();
    const held: Held[] = [];

    async function take(): Promise<Mutant | undefined> {
      const mutant = await next();
      if (mutant) errors.set(mutant, await types.inDeadCode(mutant));
      return mutant;
    }

    await engine.test(take, (mutant, verdict) => {
      const error = errors.get(mutant);
      if (error === undefined || verdict.status === "survived") report(mutant, verdict);
      else held.push({ mutant, error, verdict });
    });
    if (held.length === 0) return;

    // An engine may pass a canary without a run, but not one in a place where it has just detected a mutant.
    const byCanary = new Map(
      [...groupBy(held, ({ mutant }) => mutant.file).values()].map((own) => {
        const { mutant } = own.find(({ verdict }) => !isUndetected(verdict)) ?? own[0];
        return [types.canaryFor(mutant), own];
      }),
    );
    const canaries = [...byCanary.keys()];
    await engine.test(
      async () => canaries.shift(),
      (canary, outcome) => {
        for (const { mutant, error, verdict } of byCanary.get(canary) ?? [])
          report(mutant, isUndetected(outcome) ? verdict : { status: "skipped", reason: error });
      },
    );
  };
}
