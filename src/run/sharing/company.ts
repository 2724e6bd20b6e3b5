// One suite's part of the workers and sandboxes, while other suites run beside it.

import type { Suite } from "../../model/suite.ts";
import type { Sandbox, Scratch } from "../../sandbox/sandbox.ts";
import { memoize, memoizeWeakly } from "../../util/collections.ts";
import { isBaselineError } from "../../util/errors.ts";
import type { Log } from "../../util/log.ts";
import type { BaselineContext, ReadyEngine } from "../baseline/context.ts";
import { runBaseline } from "../baseline/run-baseline.ts";

/** The suite has given no verdict, and must start again once nothing else runs. */
export class NeedsToRunAlone extends Error {}

export interface Lease {
  scratch: Scratch;
  /** Call it once the suite's processes have ended. */
  end(): Promise<void>;
}

/** Two suites may have the same database, so none gets at a service while others run. */
const shutOutForGood = memoizeWeakly((sandbox: Sandbox): Sandbox => ({
  ...sandbox,
  shutOut: (listener = () => {}) => sandbox.shutOut(listener),
}));

/** Lends sandboxes that are not among `taken`, under the numbers from 0 on that every engine expects. */
export function leaseSandboxes(scratch: Scratch, taken: Set<number>): Lease {
  const own: number[] = [];
  const sandbox: Scratch["sandbox"] = memoize(() => {
    let index = 0;
    while (taken.has(index)) index += 1;
    taken.add(index);
    own.push(index);
    return scratch
      .sandbox(index)
      .then(shutOutForGood)
      .then((each) => (each.shutOut(), each));
  });
  return {
    scratch: {
      ...scratch,
      sandbox,
      // That would change the sandboxes of the others under their tests.
      shareChanges: () => Promise.reject(new NeedsToRunAlone("its tests need a build")),
    },
    async end() {
      for (const index of own) {
        const each = await scratch.sandbox(index);
        each.reset();
        each.shutOut();
        taken.delete(index);
      }
    },
  };
}

/** Keeps warnings and notes back until `release`. */
function heldLog(log: Log): { log: Log; release(): void } {
  let held: (() => void)[] | undefined = [];
  const holding = (say: Log["info"]) => (message: string) =>
    void (held ? held.push(() => say(message)) : say(message));
  return {
    log: { ...log, warn: holding(log.warn), info: holding(log.info) },
    release() {
      for (const say of held ?? []) say();
      held = undefined;
    },
  };
}

/**
 * Two packages may use the same port or database, and each would then kill the other's mutants. So a suite stays in
 * company only if its baseline shows that it uses nothing of the kind. What else that baseline found is not trusted.
 */
export async function baselineInCompany(context: BaselineContext, suite: Suite): Promise<ReadyEngine> {
  const { log, release } = heldLog(context.log);
  const ready = await runBaseline({ ...context, log }, suite).catch((error: unknown) => {
    throw isBaselineError(error) ? new NeedsToRunAlone("its tests failed") : error;
  });
  if (!ready.baseline.isSelfContained) {
    await ready.engine.close();
    throw new NeedsToRunAlone("its tests may use something outside their sandbox");
  }
  release();
  return ready;
}
