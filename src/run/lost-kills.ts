// Most suspects are still killed by the test that killed them before, or were never killed. A survivor's full verdict
// costs most, so they meet only those tests, here and at the base, and only what is left meets all the others.

import { join } from "node:path";
import { digest } from "../cache/digest.ts";
import { pastIn } from "../cache/past.ts";
import { openStore } from "../cache/store.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import type { MutantResult } from "../model/result.ts";
import { isDetected, isUndetected } from "../model/score.ts";
import { isFile } from "../util/disk.ts";
import { MutestError } from "../util/errors.ts";
import { quietLog, silentLog } from "../util/log.ts";
import { plural } from "../util/text.ts";
import { testAtBase } from "./at-base.ts";
import type { Hooks } from "./hooks.ts";
import type { Plan, PlannedSince } from "./plan.ts";
import type { Suspects } from "./suspects.ts";
import { testMutants } from "./test-mutants.ts";

export interface LostKills {
  lost: MutantResult[];
  /** Why there may be more. */
  trouble?: string;
}

/** Those of the suspects that are now undetected, and that the base's tests detect. */
export async function findLostKills(
  plan: Plan & { since: PlannedSince },
  suspects: Suspects,
  given: Options,
  { log, signal, onBaseline, onForecast, onMore, onTested }: Hooks,
): Promise<LostKills> {
  const { project, since } = plan;
  const options: Options = { ...given, verify: false };
  const count = (): void => onTested?.(false);
  const hooks: Hooks = {
    log: quietLog(log),
    signal,
    onBaseline,
    onForecast,
    onStart: onMore,
    onVerdict: count,
  };
  const killed = new Map(suspects.killed);
  const found: LostKills = { lost: [] };

  async function test(
    mutants: Mutant[],
    firstTests?: string[],
    onVerdict = hooks.onVerdict,
  ): Promise<MutantResult[]> {
    const files = new Set(mutants.map(({ file }) => file));
    const sources = suspects.sources.filter(({ file }) => files.has(file));
    const some = { ...plan, sources, mutants, ignored: [], firstTests };
    const own = { ...options, typecheck: options.typecheck && !firstTests };
    return mutants.length > 0 ? (await testMutants(some, own, { ...hooks, onVerdict })).mutants : [];
  }

  async function notKilledAgain(): Promise<Mutant[]> {
    const { mutants, tests } = suspects;
    const present = tests?.filter((file) => isFile(join(project.root, file)));
    if (present?.length === 0) return mutants;
    log.info(`Checking ${plural(mutants.length, "mutant")} outside the change for lost kills.`);
    const verdicts = await test(mutants, present);
    return verdicts.filter((each) => !isDetected(each) && each.status !== "skipped");
  }

  async function askBase(all: Mutant[]): Promise<void> {
    const { base } = since;
    const past =
      options.cache && !options.exec ? pastIn(openStore(project.root, silentLog), base) : undefined;
    // What some of the tests miss there, the others may catch.
    const place = suspects.tests ? digest(base, suspects.tests) : base;
    const mutants = all.filter(({ checksum }) => past?.wasDetected(checksum, place) !== false);
    if (mutants.length === 0) return;
    log.info(
      `Testing ${plural(mutants.length, "mutant")} outside the change at ${base.slice(0, 8)}, to see if any is a lost kill.`,
    );
    for (const each of await testAtBase({ ...plan, firstTests: suspects.tests }, mutants, options, hooks)) {
      if (isUndetected(each)) past?.noteUndetected(each, place);
      if (!isDetected(each)) continue;
      killed.set(each.checksum, { killedBy: each.killedBy });
      past?.noteKill({ ...each, commit: base });
    }
  }

  try {
    const open = await notKilledAgain();
    await askBase(open.filter(({ checksum }) => !killed.has(checksum))).catch((error: unknown) => {
      if (!(error instanceof MutestError)) throw error;
      log.verbose(error.message);
      found.trouble = `The tests could not be run at the base: ${error.message.split("\n")[0]}`;
    });
    const doubtful = new Set(open.flatMap(({ checksum }) => (killed.has(checksum) ? checksum : [])));
    await test(
      suspects.mutants.filter(({ checksum }) => doubtful.has(checksum)),
      undefined,
      (each) => {
        count();
        if (isUndetected(each)) found.lost.push({ ...each, lostKill: killed.get(each.checksum) });
      },
    );
  } catch (error) {
    if (!signal?.aborted) throw error;
    found.trouble = "The time ran out first.";
  }
  return found;
}
