import { pastIn } from "../cache/past.ts";
import { openStore } from "../cache/store.ts";
import type { Options } from "../model/options.ts";
import type { MutantResult } from "../model/result.ts";
import { isDetected, isUndetected } from "../model/score.ts";
import { MutestError } from "../util/errors.ts";
import { silentLog } from "../util/log.ts";
import { plural } from "../util/text.ts";
import { testAtBase } from "./at-base.ts";
import type { Hooks } from "./hooks.ts";
import type { Plan, PlannedSince } from "./plan.ts";
import type { Suspects } from "./suspects.ts";

/** Those of the suspects that are now undetected, and that the base's tests detect. `trouble` says why there may be more. */
export async function lostKillsAmong(
  plan: Plan & { since: PlannedSince },
  suspects: Suspects,
  verdicts: MutantResult[],
  options: Options,
  hooks: Hooks,
): Promise<{ lost: MutantResult[]; trouble?: string }> {
  const { log, signal } = hooks;
  const undetected = verdicts.filter(isUndetected);
  const killed = new Map(suspects.killed);
  const unknown = undetected.filter(({ checksum }) => !killed.has(checksum));
  let trouble = verdicts.length < suspects.mutants.length ? "The time ran out first." : undefined;
  if (unknown.length > 0 && !signal?.aborted) {
    const { base } = plan.since;
    log.info(
      `Testing ${plural(unknown.length, "undetected mutant")} outside the change at ${base.slice(0, 8)}, to see if any is a lost kill.`,
    );
    hooks.onBaseline?.({});
    try {
      const there = await testAtBase(plan, unknown, options, hooks);
      const past =
        options.cache && !options.exec ? pastIn(openStore(plan.project.root, silentLog), base) : undefined;
      for (const each of there) {
        if (isUndetected(each)) past?.noteUndetected(each, base);
        if (!isDetected(each)) continue;
        killed.set(each.checksum, { killedBy: each.killedBy });
        past?.noteKill({ ...each, commit: base });
      }
    } catch (error) {
      if (!(error instanceof MutestError)) throw error;
      log.verbose(error.message);
      trouble = `The tests could not be run at the base: ${error.message.split("\n")[0]}`;
    } finally {
      hooks.onBaseline?.(undefined);
    }
  }
  if (unknown.length > 0 && signal?.aborted) trouble = "The time ran out first.";
  const lost = undetected.flatMap((each) =>
    killed.has(each.checksum) ? { ...each, lostKill: killed.get(each.checksum) } : [],
  );
  return { lost, trouble };
}
