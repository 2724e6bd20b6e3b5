// One worker's share of the mutants: it tests each, holds the kills back for their controls, and retests what they reject.
import type { TestedVerdict } from "../../../model/baseline.ts";
import type { Mutant } from "../../../model/mutant.ts";
import type { MutantQueue } from "../../engine.ts";
import { type Profile, testsChangeState } from "../baseline/profile.ts";
import { distrusted } from "./controls.ts";
import { type Executor, WorkerError } from "./executor.ts";
import type { TrialContext } from "./flakiness.ts";
import { leftForOthers } from "./left-files.ts";
import type { Planner } from "./planner.ts";
import type { Reach, ReachIndex } from "./reach.ts";
import { type Isolation, runTrials } from "./run-trials.ts";
import { failingAnew, type Group, type Survivors } from "./survivors.ts";
import { isKill, type Kill } from "./trial.ts";
import { detectedBy, undetectedBy } from "./verdicts.ts";

/** Where mutants come from, and where each goes: to `report` or to `defer`, exactly once. */
export interface Work {
  next: MutantQueue;
  report(mutant: Mutant, verdict: TestedVerdict): void;
  /** Takes a mutant that the warm engine cannot decide. With `passed`, only the other units that reach it are left. */
  defer(mutant: Mutant, why?: string, passed?: Reach[]): void;
  /** Whether its kill is to be checked and reported at once. */
  isAwaited?(mutant: Mutant): boolean;
}

export interface LoopContext extends TrialContext {
  reach: ReachIndex;
  planner: Planner;
  profiles: readonly Profile[];
  survivors: Survivors;
}

interface Turn {
  mutant: Mutant;
  /** How often a kill of it has not been trusted. */
  retests: number;
}

/** Kills share their controls, so they wait until there are this many, or the oldest is this old. */
const batch = { kills: 48, ms: 6000 };
/** From this retest on, each run has a process of its own. After the last, the swap engine decides. */
const retests = { isolated: 2, last: 4 };

function ifWorkerError<T>(handle: (error: WorkerError) => T): (error: unknown) => T {
  return (error) => {
    if (error instanceof WorkerError) return handle(error);
    throw error;
  };
}

function isolationOf({ profiles }: LoopContext, turn: Turn, reaches: Reach[]): Isolation {
  if (turn.retests >= retests.isolated) return "every-run";
  // What set-up code alone tells a dependency, it tells again in each run, whatever a mutant in other code does.
  const mayTell = reaches.some(({ outsideTests }) => outsideTests) || testsChangeState(profiles);
  return mayTell ? "any-verdict" : "survival";
}

/** For a mutant that has passed the units that run warm. Any other unit that reaches it still has its say. */
function reportUndetected(context: LoopContext, work: Work, mutant: Mutant, verdict: TestedVerdict): void {
  const reaches = context.reach(mutant) ?? [];
  const passed = reaches.filter(({ unit }) => !context.knowledge.needsSwap(unit));
  if (passed.length < reaches.length) work.defer(mutant, undefined, passed);
  else work.report(mutant, verdict);
}

/** Returns the mutant's kill. Without one, the mutant has been reported, deferred or left to `survivors`. */
async function testMutant(context: LoopContext, work: Work, turn: Turn): Promise<Kill | undefined> {
  const { mutant } = turn;
  const { knowledge, planner } = context;
  const reaches = context.reach(mutant);
  if (!reaches || turn.retests > retests.last) return void work.defer(mutant);

  const warm = reaches.filter(({ unit }) => !knowledge.needsSwap(unit));
  const results = await runTrials(
    context,
    mutant,
    planner.plan(mutant, warm),
    isolationOf(context, turn, warm),
  );
  planner.noteResults(mutant, results);
  const kill = results.find(isKill);
  if (kill) {
    planner.noteKill(mutant, kill.trial.unit, kill.failure.test);
    return kill;
  }
  const unsure = results.flatMap(({ retained, trial }) =>
    retained === "unknown" && !trial.select ? trial.unit : [],
  );
  const left = leftForOthers(context.profiles, results);
  if (left !== undefined) work.defer(mutant, left);
  else if (unsure.length > 0) context.survivors.add(mutant, undetectedBy(reaches, results), unsure);
  else reportUndetected(context, work, mutant, undetectedBy(reaches, results));
  return undefined;
}

/** Reports the kills that their controls bear out, and returns the turns of the others. */
async function checkKills(context: TrialContext, work: Work, held: Map<Kill, Turn>): Promise<Turn[]> {
  // A kill from a used process that is gone by now can have no control.
  const checkable = [...held.keys()].filter(
    ({ fresh, generation }) => fresh || generation === context.executor.generation(),
  );
  const rejected = await distrusted(context, checkable).catch(ifWorkerError(() => new Set(checkable)));
  const again: Turn[] = [];
  for (const [kill, turn] of held) {
    if (checkable.includes(kill) && !rejected.has(kill)) work.report(turn.mutant, detectedBy(kill));
    else again.push({ mutant: turn.mutant, retests: turn.retests + 1 });
  }
  return again;
}

export async function workerLoop(context: LoopContext, work: Work): Promise<void> {
  const { clock } = context;
  const again: Turn[] = [];
  const held = new Map<Kill, Turn>();
  let heldSince = 0;

  async function release(): Promise<void> {
    again.push(...(await checkKills(context, work, held)));
    held.clear();
  }

  // The controls of the held kills must run in the process that made them, so they come before any renewal.
  const executor: Executor = { ...context.executor, renew: () => release().then(context.executor.renew) };

  async function take(turn: Turn): Promise<void> {
    const kill = await testMutant({ ...context, executor }, work, turn).catch(
      ifWorkerError(({ message }) => void work.defer(turn.mutant, message)),
    );
    if (!kill) return;
    if (held.size === 0) heldSince = clock.now();
    held.set(kill, turn);
  }

  async function confirm(group: Group): Promise<void> {
    const { confirmed, doubtful } = context.survivors.settle(group, await failingAnew(executor, group));
    for (const [mutant, verdict] of confirmed) reportUndetected(context, work, mutant, verdict);
    again.push(...doubtful.map((mutant) => ({ mutant, retests: retests.isolated })));
  }

  for (;;) {
    const mutant = again.length === 0 ? await work.next() : undefined;
    const turn = mutant ? { mutant, retests: 0 } : again.shift();
    if (turn) await take(turn);
    const group = context.survivors.take(!turn);
    // Many mutants at once are the likeliest to take the process with them, and so the controls of its kills.
    if (group) await release().then(() => confirm(group));
    else if (!turn && held.size === 0) return;

    const isAwaited = [...held.values()].some((each) => work.isAwaited?.(each.mutant));
    const isDue = isAwaited || held.size >= batch.kills || clock.now() - heldSince > batch.ms;
    if (executor.isBloated()) await executor.renew();
    // Retests get their controls before any new mutant can contaminate the process.
    else if (!turn || isDue || (turn.retests > 0 && again.length === 0)) await release();
  }
}
