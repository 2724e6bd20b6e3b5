import type { Finding } from "../../model/baseline.ts";
import type { Mutant } from "../../model/mutant.ts";
import { testOf } from "../../worker/test-id.ts";
import type { MutantQueue } from "../engine.ts";
import { type Attempt, type Attempts, WorkerError } from "./attempt.ts";
import { distrusted } from "./controls.ts";
import { type Bench, judge, type Kill, type Knowledge } from "./judge.ts";
import type { Profile } from "./profile.ts";
import type { ReachIndex } from "./reach.ts";
import type { Worker } from "./worker.ts";

export interface LaneWork {
  next: MutantQueue;
  reach: ReachIndex;
  knowledge: Knowledge;
  report(mutant: Mutant, finding: Finding): void;
  /** Takes a mutant that the warm engine cannot decide. */
  defer(mutant: Mutant, why?: string): void;
}

interface Turn {
  mutant: Mutant;
  /** How often a kill of it has not been trusted. */
  retests: number;
}

type HeldKill = Kill & Turn;

/** Kills wait for their control until there are this many, or the oldest is this old. */
const batch = { kills: 48, ms: 3000 };
/** From this retest on, each run has a process of its own. After the last, the swap engine decides. */
const retests = { careful: 2, last: 4 };

function evidenceOf(units: Profile[], attempts: Attempt[]): Finding["evidence"] {
  if (attempts.some(({ inputs }) => !inputs) || units.some(({ inputs }) => !inputs)) return undefined;
  const usual = new Set(units.flatMap(({ inputs }) => inputs ?? []));
  const inputs = new Set(
    attempts.flatMap((attempt) => attempt.inputs ?? []).filter((file) => !usual.has(file)),
  );
  return { units: units.map(({ id }) => id), inputs: [...inputs] };
}

/** One worker's share of the mutants. */
export async function runLane(worker: Worker, attempts: Attempts, work: LaneWork): Promise<void> {
  const { knowledge } = work;
  const again: Turn[] = [];
  let held: HeldKill[] = [];
  let heldSince = 0;

  const plainBench: Bench = { ...attempts, renew: async () => void worker.renew() };
  // The controls of the held kills must run in the process that made them.
  const bench: Bench = { ...attempts, renew: () => release().then(plainBench.renew) };

  async function release(): Promise<void> {
    const kills = held;
    held = [];
    const orphans = kills.filter(({ fresh, generation }) => !fresh && generation !== worker.generation());
    const checkable = kills.filter((kill) => !orphans.includes(kill));
    const bad = await distrusted(plainBench, knowledge, checkable).catch(ifWorkerError(() => checkable));
    for (const { mutant, retests: count } of [...orphans, ...bad]) again.push({ mutant, retests: count + 1 });
    for (const kill of checkable) {
      if (bad.includes(kill)) continue;
      const { status, reason, test } = kill.detection;
      const killedBy = test === undefined ? undefined : testOf(test);
      work.report(kill.mutant, { status, reason, killedBy, evidence: evidenceOf([kill.trial.unit], [kill]) });
    }
  }

  async function take(turn: Turn): Promise<void> {
    const { mutant } = turn;
    const reaches = work.reach(mutant);
    if (!reaches || turn.retests > retests.last) return work.defer(mutant);
    if (reaches.length === 0)
      return work.report(mutant, { status: "no-coverage", evidence: evidenceOf([], []) });

    const warm = reaches.filter(({ unit }) => unit.mode !== "swap");
    const judgement = await judge(bench, knowledge, mutant, warm, turn.retests >= retests.careful);
    if ("survived" in judgement) {
      if (warm.length < reaches.length) return work.defer(mutant);
      const units = reaches.map(({ unit }) => unit);
      const status = reaches.some(({ tests }) => tests.length > 0) ? "survived" : "no-coverage";
      return work.report(mutant, { status, evidence: evidenceOf(units, judgement.survived) });
    }
    knowledge.planner.noteKill(mutant, judgement.trial.unit, judgement.detection.test);
    if (held.length === 0) heldSince = performance.now();
    held.push({ ...judgement, ...turn });
  }

  for (;;) {
    const mutant = again.length === 0 ? await work.next() : undefined;
    const turn = mutant ? { mutant, retests: 0 } : again.shift();
    if (turn) await take(turn).catch(ifWorkerError(({ message }) => work.defer(turn.mutant, message)));
    else if (held.length === 0) return;

    const isDue = held.length >= batch.kills || performance.now() - heldSince > batch.ms;
    if (worker.isBloated()) await bench.renew();
    else if (!turn || isDue || (turn.retests > 0 && again.length === 0)) await release();
  }
}

function ifWorkerError<T>(handle: (error: WorkerError) => T): (error: unknown) => T {
  return (error) => {
    if (error instanceof WorkerError) return handle(error);
    throw error;
  };
}
