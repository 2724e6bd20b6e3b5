// The plain run and the survey, at the same time where there are cores for it. Most baselines need nothing more.
import type { PlainRun } from "../../swap/step.ts";
import { healthy, isTroubled } from "./diagnose.ts";
import { factsOf, hasTestsToRun, type WarmFacts } from "./facts.ts";
import { mayBeFlaky } from "./profile.ts";
import { type BaselineSetup, stopWorkers } from "./setup.ts";
import { type Refused, type Started, startWorkers, type Warmed, WarmUnavailable, warmUp } from "./warm-up.ts";

/** Tests mutants until the plain run ends. What it learns stands only if that run passes. */
export type HeadStart = (facts: WarmFacts, plainRun: Promise<PlainRun>) => Promise<void>;

export interface FirstPass {
  plain: PlainRun;
  /** `started` when a failed plain run interrupted the survey. `refused` only when another copy may be the cause. */
  workers: Started | Warmed | Refused;
  /** Set when there are tests, and all passed twice and share nothing with other copies. */
  facts?: WarmFacts;
}

/** More load can fail a timed test in the plain run. Repeating that run costs more than a short head start gains. */
const quietMs = 3000;

export const mayEndRun = ({ skipFailingTests }: BaselineSetup, plain: PlainRun): boolean =>
  !plain.passed && !skipFailingTests;

/** Throws at a refusal, which ends the plain run too, unless a second try with one worker may help. */
function unlessFinal<Workers extends FirstPass["workers"]>(
  { order }: BaselineSetup,
  workers: Workers,
): Workers {
  if (workers.state !== "refused") return workers;
  if (order === "together" && /EADDRINUSE|EEXIST|EBUSY/.test(workers.reason)) return workers;
  throw new WarmUnavailable(workers.reason);
}

function begin(setup: BaselineSetup): { plainRun: Promise<PlainRun>; starting: Promise<Started | Refused> } {
  const start = async (): Promise<Started | Refused> =>
    unlessFinal(setup, await startWorkers(setup, setup.workers));
  if (setup.order === "start-first") {
    const starting = start();
    return { starting, plainRun: starting.then(setup.runPlain) };
  }
  const plainRun = setup.runPlain();
  return { plainRun, starting: setup.order === "together" ? start() : plainRun.then(start) };
}

function untroubledFacts(workers: FirstPass["workers"]): WarmFacts | undefined {
  if (workers.state !== "warmed" || workers.surveyed.some(isTroubled)) return undefined;
  const facts = factsOf(workers, workers.surveyed.map(healthy), false);
  return !facts.serial && hasTestsToRun(facts) ? facts : undefined;
}

export async function firstPass(setup: BaselineSetup, headStart: HeadStart): Promise<FirstPass> {
  const together = setup.order === "together";
  const interrupt = new AbortController();
  const { plainRun, starting } = begin(setup);

  async function interruptIfRed(): Promise<void> {
    if (!mayEndRun(setup, await plainRun)) return;
    interrupt.abort();
    // A worker cannot be stopped halfway through its start, and its list of units is needed anyway.
    await starting;
    if (together) await stopWorkers(setup, setup.workers);
  }

  async function warm(): Promise<Omit<FirstPass, "plain">> {
    const started = await starting;
    if (started.state === "refused") return { workers: started };
    if (!together && mayEndRun(setup, await plainRun)) return { workers: started };
    const workers = unlessFinal(setup, await warmUp(setup, setup.workers, started, interrupt.signal));
    const facts = untroubledFacts(workers);
    if (facts && together) {
      if (facts.profiles.some((unit) => mayBeFlaky(unit)))
        await Promise.race([plainRun, setup.clock.sleep(quietMs)]);
      await headStart(facts, plainRun);
    }
    return { workers, facts };
  }

  const warming = warm();
  await setup.all<unknown>([interruptIfRed(), warming]);
  return { plain: await plainRun, ...(await warming) };
}
