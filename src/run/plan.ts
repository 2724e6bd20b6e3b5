import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import type { Project } from "../model/project.ts";
import type { FileProblem, MutantResult, RunResult } from "../model/result.ts";
import type { Source } from "../model/source.ts";
import type { Target } from "../model/target.ts";
import { projectFiles } from "../mutants/targets/files.ts";
import { resolveTargets } from "../mutants/targets/resolve.ts";
import { planDigest, shardOf } from "../mutants/targets/shard.ts";
import type { Since } from "../mutants/targets/since.ts";
import { findProject } from "../project/find.ts";
import { recoverInPlace } from "../sandbox/in-place/recover.ts";
import type { Log } from "../util/log.ts";
import type { Kept } from "./kept.ts";
import type { Recalled } from "./retest.ts";

export interface Plan {
  project: Project;
  sources: Source[];
  mutants: Mutant[];
  ignored: MutantResult[];
  problems: FileProblem[];
  shard?: RunResult["shard"];
  since?: PlannedSince;
  /** As in `EngineContext`. */
  firstTests?: string[];
}

export interface PlannedSince extends Omit<Since, "touched"> {
  /** The checksums of the mutants on changed lines. */
  touched: Set<string>;
  /** Changed or not. */
  targets: Target[];
  /** For mutants outside the change. It goes by nothing that differs between the shards' caches. */
  isInShard(checksum: string): boolean;
}

/** What is known before any file is parsed. */
interface Scope {
  project: Project;
  targets: Target[];
  since?: Since & { targets: Target[] };
  recalled?: Recalled;
}

/** Everything that is known before a test runs. */
export async function planRun(options: Options, log: Log, collect?: Kept["collectMutants"]): Promise<Plan> {
  const { project, targets, since, recalled } = await planTargets(options, log);
  const collectMutants = collect ?? (await import("../mutants/collect/collect.ts")).collectMutants;
  let plan: Plan = {
    project,
    ...collectMutants(project.root, targets, { ...options, ...recalled?.mutators }, log),
  };

  if (isRetest(options)) {
    const { checksumsToRetest } = await import("./retest.ts");
    plan = narrow(plan, checksumsToRetest(project.root, [...plan.mutants, ...plan.ignored], options, log));
  }
  if (since) plan = narrowToChanges(plan, since, options);
  return options.shard ? takeShard(plan, options.shard) : plan;
}

/** The files that a run may mutate. */
export async function planTargets(options: Options, log: Log): Promise<Scope> {
  const project = findProject(options.cwd);
  recoverInPlace(project.root, log);
  const recalled = isRetest(options)
    ? (await import("./retest.ts")).recall(project.root, options)
    : undefined;
  const targets =
    recalled && options.targets.length === 0
      ? projectFiles(project.root).flatMap((file) => (recalled.files.has(file) ? { file } : []))
      : resolveTargets(project, options, log);
  if (options.since === undefined) return { project, targets, recalled };

  const { readSince } = await import("../mutants/targets/since.ts");
  const since = readSince(project, targets, options.since);
  return { project, targets: since.changed, since: { ...since, targets }, recalled };
}

export function isRetest({ only, survivors }: Options): boolean {
  return only.length > 0 || survivors;
}

function narrow(plan: Plan, checksums: Set<string>): Plan {
  const mutants = plan.mutants.filter(({ checksum }) => checksums.has(checksum));
  const ignored = plan.ignored.filter(({ checksum }) => checksums.has(checksum));
  const files = new Set([...mutants, ...ignored].map(({ file }) => file));
  return { ...plan, mutants, ignored, sources: plan.sources.filter(({ file }) => files.has(file)) };
}

function narrowToChanges(plan: Plan, since: NonNullable<Scope["since"]>, { shard }: Options): Plan {
  const touched = since.touched(plan.sources, [...plan.mutants, ...plan.ignored]);
  const isInShard = (checksum: string): boolean =>
    !shard || Number.parseInt(checksum.slice(0, 8), 16) % shard.total === shard.index - 1;
  return { ...narrow(plan, touched), since: { ...since, touched, isInShard } };
}

function takeShard(plan: Plan, shard: { index: number; total: number }): Plan {
  const { sources, mutants, ignored, since } = plan;
  const checksums = [mutants, ignored].map((list) => list.map(({ checksum }) => checksum));
  const digest = planDigest(sources, ...checksums, since?.touched ?? []);
  return {
    ...plan,
    mutants: shardOf(mutants, shard),
    ignored: shardOf(ignored, shard),
    shard: { ...shard, plan: digest },
  };
}
