// `mutest audit`: what each test adds to the others.

import type { Lab } from "../../executors/lab.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { Options } from "../../model/options.ts";
import type { AuditedTest, MutantResult, RunResult } from "../../model/result.ts";
import { isDetected } from "../../model/score.ts";
import { findProject } from "../../project/find.ts";
import type { Hooks } from "../../run/hooks.ts";
import { withLabs } from "../../run/labs.ts";
import { run } from "../../run/run.ts";
import { testOf } from "../../runtime/core/test-id.ts";
import { addTo, compareText, groupBy } from "../../util/collections.ts";
import { incompleteError, usageError } from "../../util/errors.ts";
import { plural } from "../../util/text.ts";
import { killersOf } from "./kills.ts";
import { neededByOthers, removable } from "./redundant.ts";

interface Findings {
  /** By test id. */
  tests: Map<string, { ms: number; isNeeded: boolean }>;
  killers: Map<Mutant, string[]>;
}

async function auditSuite(lab: Lab, mutants: MutantResult[], findings: Findings): Promise<void> {
  const killers = await killersOf(lab, mutants.filter(isDetected));
  const reaching = (mutant: Mutant): string[] => lab.reach(mutant)?.flatMap(({ tests }) => tests) ?? [];
  const audited = new Set([...mutants.flatMap(reaching), ...[...killers.values()].flat()]);
  const tests = lab.units.flatMap((unit) => unit.tests).filter(({ id }) => audited.has(id));

  // Any of its tests may be what detects a mutant for which none was seen to fail.
  const isUnexplained = (mutant: Mutant): boolean =>
    killers.get(mutant)?.length === 0 && !findings.killers.get(mutant)?.length;
  const suspects = new Set(
    mutants.filter(isUnexplained).flatMap((mutant) => (lab.reach(mutant) ? reaching(mutant) : [...audited])),
  );
  const kills = groupBy([...killers.values()].flat(), (id) => id);
  const worth = ({ id, ms }: { id: string; ms: number }): number =>
    (kills.get(id)?.length ?? 0) / Math.max(ms, 5);
  const order = tests
    .filter(({ id }) => !suspects.has(id))
    .sort((a, b) => worth(a) - worth(b) || compareText(b.id, a.id));
  const removed = removable(
    order.map(({ id }) => id),
    killers,
  );
  for (const id of await neededByOthers(lab, removed, killers)) removed.delete(id);

  for (const { id, ms } of tests)
    findings.tests.set(id, { ms, isNeeded: !removed.has(id) || !!findings.tests.get(id)?.isNeeded });
  for (const [mutant, own] of killers)
    findings.killers.set(mutant, [...new Set([...(findings.killers.get(mutant) ?? []), ...own])]);
}

function auditedTests({ tests, killers }: Findings): AuditedTest[] {
  const killsOf = new Map<string, Mutant[]>();
  for (const [mutant, own] of killers) for (const id of own) addTo(killsOf, id, mutant);
  return [...tests]
    .sort(([a], [b]) => compareText(a, b))
    .map(([id, { ms, isNeeded }]) => {
      const kills = killsOf.get(id) ?? [];
      const uniqueKills = kills.flatMap((mutant) =>
        killers.get(mutant)?.length === 1 ? mutant.checksum : [],
      );
      return {
        ...testOf(id),
        ms: Math.round(ms * 10) / 10,
        kills: kills.length,
        uniqueKills,
        isRedundant: !isNeeded,
      };
    });
}

/** An ordinary run gives the verdicts. Then every test that reaches a detected mutant meets it. */
export async function audit(options: Options, hooks: Hooks, onVerdicts?: () => void): Promise<RunResult> {
  if (options.exec !== undefined || options.engine === "swap")
    throw usageError(
      "An audit needs the warm engine, which sees each test's result. Leave out --exec and --engine swap.",
    );
  const result = await run(options, hooks);
  onVerdicts?.();
  const mutants = result.mutants.filter((each) => isDetected(each) || each.status === "survived");
  const findings: Findings = { tests: new Map(), killers: new Map() };
  const plan = {
    project: findProject(options.cwd),
    sources: result.sources,
    mutants,
    ignored: [],
    problems: [],
  };
  const log = { ...hooks.log, info: hooks.log.verbose };
  hooks.log.info(
    `Running every test that reaches each of the ${plural(mutants.filter(isDetected).length, "detected mutant")}.`,
  );
  if (mutants.length > 0)
    await withLabs(plan, options, { log, signal: hooks.signal }, async ({ suite, lab, mutants: own }) => {
      if (!lab)
        throw incompleteError(
          `An audit needs the warm engine, and \`${suite.command}\` cannot run on it, as said above.`,
        );
      await auditSuite(lab, own as MutantResult[], findings);
    });

  const withKillers = (mutant: MutantResult): MutantResult => {
    const killers = findings.killers.get(mutant)?.toSorted(compareText).map(testOf);
    return killers?.length ? { ...mutant, killers } : mutant;
  };
  return { ...result, mutants: result.mutants.map(withKillers), audit: auditedTests(findings) };
}
