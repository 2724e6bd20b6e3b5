import { reachedThrough } from "./engines/changed-tests.ts";
import { decide, type Decided } from "./engines/decide.ts";
import { writeMutantsOnly } from "./engines/no-exec.ts";
import { stagesOf } from "./engines/stages.ts";
import type { Log } from "./log.ts";
import type { Mutant } from "./mutants/mutant.ts";
import type { Source } from "./mutants/source.ts";
import type { Options } from "./options.ts";
import { type Plan, planRun } from "./plan.ts";
import { saveLastRun } from "./reports/last-run.ts";
import type { MutantResult, RunResult, Verdict } from "./result.ts";
import { openScratch } from "./sandbox/scratch.ts";

export interface Hooks {
  log: Log;
  signal?: AbortSignal;
  /** Comes before the first verdict. */
  onStart?(total: number, sources: Source[]): void;
  onVerdict?(result: MutantResult): void;
}

/** The stages of a run, in order. After an abort it cleans up, and rejects with the signal's reason. */
export async function run(options: Options, hooks: Hooks): Promise<RunResult> {
  const plan = await planRun(options, hooks.log);
  const { project, sources, problems, shard } = plan;
  const packages = project.packages.slice(1);
  const result: RunResult = {
    root: project.root,
    sources,
    mutants: [],
    problems,
    packages,
    shard,
    flakyTests: [],
    skippedTests: [],
  };
  if (options.exec === false) {
    hooks.log.info(
      `${plan.mutants.length} mutants are written to ${writeMutantsOnly(sources, plan.mutants)}`,
    );
    return result;
  }

  const decided = await testMutants(plan, options, hooks, (mutant, verdict) => {
    const each = { ...mutant, ...verdict };
    result.mutants.push(each);
    hooks.onVerdict?.(each);
  });
  Object.assign(result, decided);
  result.mutants.sort(byPosition);
  saveLastRun(result);
  return result;
}

async function testMutants(
  plan: Plan,
  options: Options,
  { log, signal = new AbortController().signal, onStart }: Hooks,
  report: (mutant: Mutant, verdict: Verdict) => void,
): Promise<Decided> {
  const { project, since, ignored } = plan;
  signal.throwIfAborted();
  const scratch = await openScratch(project, options, log);
  const sources = new Map(plan.sources.map((source) => [source.file, source]));
  const closers = [scratch.close];
  try {
    const stages = stagesOf({ project, options, scratch, sources, mutants: plan.mutants, log, signal });
    closers.unshift(...stages.map((stage) => stage.close));
    const reached = since?.supportFiles.length ? await reachedThrough(stages, since.supportFiles) : undefined;
    const mutants = plan.mutants.filter(
      (mutant) => !reached || reached.has(mutant) || since?.touched.has(mutant.checksum),
    );

    onStart?.(mutants.length + ignored.length, plan.sources);
    for (const each of ignored) report(each, each);
    return await decide(stages, { mutants, report, typeError: async () => undefined });
  } finally {
    for (const close of closers)
      await close().catch((error: Error) => log.debug(`While cleaning up: ${error.message}`));
  }
}

function byPosition(a: Mutant, b: Mutant): number {
  if (a.file !== b.file) return a.file < b.file ? -1 : 1;
  return a.start - b.start || a.end - b.end || (a.checksum < b.checksum ? -1 : 1);
}
