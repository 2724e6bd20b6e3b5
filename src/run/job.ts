// What one run tests, and in which order: the plan's mutants, then those whose kill may be lost, all within the time.

import { inSampleOrder } from "../model/estimate.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import type { RunResult } from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import { isWithin } from "../mutants/targets/paths.ts";
import { testFilesIn, uncommitted } from "../report/findings/surroundings.ts";
import { chosenTests } from "../suites/chosen.ts";
import { orElse } from "../util/disk.ts";
import type { Log } from "../util/log.ts";
import { plural } from "../util/text.ts";
import type { Hooks } from "./hooks.ts";
import { isRetest, type Plan } from "./plan.ts";
import type { Suspects } from "./suspects.ts";
import type { Tallied } from "./tally.ts";
import { testMutants } from "./test-mutants.ts";
import { countingPrefix, startTimeLimit } from "./time-limit.ts";

type Tested = Tallied & Pick<RunResult, "sources" | "unfinished" | "lostKillScope">;

/** With fewer tests, or in a session, a kill that is missing says nothing of the change. */
async function suspectsOf(
  { since, ...plan }: Plan,
  options: Options,
  { kept, log }: Hooks,
): Promise<Suspects | undefined> {
  if (!since && options.base) log.warn("--base has no effect without --since.");
  if (!since || !options.lostKills || kept || isRetest(options) || options.tests.length > 0) return undefined;
  const { findSuspects } = await import("./suspects.ts");
  return findSuspects({ ...plan, since }, options);
}

/** Without `--since`, changed code is what has not been committed. */
function changedFirst({ project, sources, mutants, since }: Plan): [order: Mutant[], changed: number] {
  const changed = new Set(since ? [] : orElse(() => uncommitted(project.root, sources, mutants), []));
  const order = inSampleOrder(mutants);
  return [
    [
      ...order.filter(({ checksum }) => changed.has(checksum)),
      ...order.filter(({ checksum }) => !changed.has(checksum)),
    ],
    changed.size,
  ];
}

function sayHowMuch(
  { project, mutants }: Plan,
  suspects: Suspects | undefined,
  { tests }: Options,
  log: Log,
): void {
  const others = suspects?.mutants.length ? `, and ${suspects.mutants.length} more for lost kills` : "";
  if (mutants.length === 0 && !others) return;
  const files = new Set(mutants.map(({ file }) => file)).size;
  const testFiles =
    tests.length > 0
      ? chosenTests(tests)
      : testFilesIn(project.root).filter((file) => isWithin(project.current.dir, file));
  log.info(
    `Testing ${plural(mutants.length, "mutant")} in ${plural(files, "file")}${others}${testFiles.length > 0 ? `, with up to ${plural(testFiles.length, "test file")}` : ""}.`,
  );
}

export async function testJob(plan: Plan, options: Options, hooks: Hooks, began: number): Promise<Tested> {
  const suspects = await suspectsOf(plan, options, hooks);
  if (!hooks.kept) sayHowMuch(plan, suspects, options, hooks.log);
  const limit = options.maxTime ? startTimeLimit(options.maxTime, began, plan.mutants.length) : undefined;
  const [order, changed] = limit ? changedFirst(plan) : [plan.mutants, 0];
  const prefix = limit && countingPrefix(order, changed, (result) => hooks.onVerdict?.(result));
  const ignored = new Set(plan.ignored);
  const sources = [
    ...new Map([...(suspects?.sources ?? []), ...plan.sources].map((each) => [each.file, each])).values(),
  ];

  const own: Hooks = {
    ...hooks,
    signal: AbortSignal.any([hooks.signal ?? [], limit?.signal ?? []].flat()),
    onStart: (total) => hooks.onStart?.(total, sources),
    onVerdict(result) {
      hooks.onTested?.(isUndetected(result));
      (prefix && !ignored.has(result) ? prefix.take : hooks.onVerdict)?.(result);
    },
  };
  try {
    const tallied = await testMutants({ ...plan, mutants: order }, options, own, limit);
    const { mutants, unfinished } = prefix?.finish() ?? { mutants: tallied.mutants };
    const tested = {
      ...tallied,
      sources: plan.sources,
      mutants: prefix ? [...plan.ignored, ...mutants] : mutants,
      unfinished,
    };
    if (!suspects?.mutants.length || !plan.since) return tested;

    const { findLostKills } = await import("./lost-kills.ts");
    const { lost, trouble } = await findLostKills({ ...plan, since: plan.since }, suspects, options, own);
    hooks.signal?.throwIfAborted();
    for (const result of lost) hooks.onVerdict?.(result);
    const files = new Set([...plan.sources, ...lost].map(({ file }) => file));
    return {
      ...tested,
      sources: sources.filter(({ file }) => files.has(file)),
      mutants: [...tested.mutants, ...lost],
      lostKillScope: trouble ? `Some kills may be lost unnoticed. ${trouble}` : suspects.scope,
    };
  } finally {
    limit?.close();
  }
}
