import { resolve } from "node:path";
import { exampleAdder } from "../cache/examples.ts";
import { writeMutantsOnly } from "../executors/exec/no-exec.ts";
import type { Options } from "../model/options.ts";
import type { RunResult } from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import { inReportOrder } from "../report/parts/order.ts";
import { withoutRepeats } from "../util/log.ts";
import { pathFrom } from "../util/paths.ts";
import type { Hooks } from "./hooks.ts";
import { testJob } from "./job.ts";
import { checkWritable, keepLastRun } from "./keep-state.ts";
import { planRun } from "./plan.ts";

/** The stages of a run, in order. After an abort it cleans up, and rejects with the signal's reason. */
export async function run(options: Options, hooks: Hooks): Promise<RunResult> {
  const began = hooks.began ?? performance.now();

  // 1. Plan: find the project, its target files and their mutants.
  const plan = await planRun(options, hooks.log, hooks.kept?.collectMutants);
  const { project, sources, problems, shard, since } = plan;
  const tests = options.tests.map(({ glob, dir }) =>
    glob.replace(/[^!].*/s, (path) => pathFrom(project.root, resolve(dir, path))),
  );
  const planned = {
    root: project.root,
    sources,
    problems,
    shard,
    packages: project.packages.slice(1),
    ...(tests.length > 0 && { tests }),
  };
  if (options.exec === false) {
    const folder = writeMutantsOnly(sources, plan.mutants);
    hooks.log.info(`${plan.mutants.length} mutants are written to ${folder}`);
    return { ...planned, mutants: [], flakyTests: [], skippedTests: [] };
  }
  const stateLog = withoutRepeats(hooks.log, hooks.kept?.saidOfState);
  checkWritable(plan, options, stateLog);

  // 2 and 3. For each suite in turn: its baseline (baseline/), and then its mutants (test-stage.ts).
  const withExample = exampleAdder(project.root, sources);
  const told: Hooks = { ...hooks, onVerdict: (each) => hooks.onVerdict?.(withExample(each)) };
  const { reused, ...tested } = await testJob(plan, options, told, began);
  if (reused > 0 && !hooks.kept) hooks.log.info(`${reused} of the verdicts came from the cache.`);

  // 4. Report: the caller prints the result, and a later `--survivors` or `show` reads it from here.
  const changed =
    since && tested.mutants.filter((each) => isUndetected(each) && since.touched.has(each.checksum));
  const result = inReportOrder({
    ...planned,
    ...tested,
    mutants: tested.mutants.map(withExample),
    changed: changed?.map(({ checksum }) => checksum),
  });
  keepLastRun(result, options, stateLog);
  return result;
}
