import { exampleAdder } from "../cache/examples.ts";
import { digestOf, lastUndetected, lastVerdicts } from "../cache/last-run.ts";
import type { Options } from "../model/options.ts";
import type { MutantResult, RunResult } from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import { collectMutants } from "../mutants/collect/collect.ts";
import { knownMutators } from "../mutants/select-mutators.ts";
import { findProject } from "../project/find.ts";
import { statePath } from "../project/state.ts";
import { recoverInPlace } from "../sandbox/in-place/recover.ts";
import { usageError } from "../util/errors.ts";
import { type Log, silentLog } from "../util/log.ts";
import { plural } from "../util/text.ts";

/** The last run's verdicts on today's code. The detected mutants of the same files show what the tests reach. */
export function lastRunToday(options: Options, log: Log): Pick<RunResult, "root" | "sources" | "mutants"> {
  const { root } = findProject(options.cwd);
  recoverInPlace(root, log);
  const all = lastVerdicts(root);
  if (all.length === 0)
    throw usageError(`There are no findings: ${statePath(root)} holds no earlier run. Run mutest first.`);
  const undetected = new Set(lastUndetected(root));
  if (undetected.size === 0) log.info("The last run left no mutant undetected.");

  const files = new Set(all.filter(({ checksum }) => undetected.has(checksum)).map(({ file }) => file));
  const verdicts = all.filter(
    (each) => files.has(each.file) && (undetected.has(each.checksum) || !isUndetected(each)),
  );
  const used = new Set(verdicts.map(({ mutator }) => mutator));
  const enable = knownMutators(options).flatMap(({ name }) => (used.has(name) ? name : []));
  if (enable.length === 0) return { root, sources: [], mutants: [] };
  const today = collectMutants(
    root,
    [...files].sort().map((file) => ({ file })),
    { ...options, match: undefined, disable: ["*"], enable, disableFilter: ["*"] },
    silentLog,
  );
  const verdictOf = new Map(verdicts.map((verdict) => [verdict.checksum, verdict]));
  const mutants = today.mutants.flatMap((mutant): MutantResult[] => {
    const verdict = verdictOf.get(mutant.checksum);
    return verdict ? [{ ...verdict, ...mutant }] : [];
  });

  const digests = new Map(today.sources.map(({ file, text }) => [file, digestOf(text)]));
  const stale = verdicts.filter(
    ({ checksum, file, source }) => undetected.has(checksum) && digests.get(file) !== source,
  );
  const gone = undetected.size - mutants.filter(isUndetected).length;
  if (stale.length > 0) {
    const count = plural(new Set(stale.map(({ file }) => file)).size, "file");
    log.warn(`Since these verdicts, the code of ${count} has changed. To test it again: mutest --survivors`);
  }
  if (gone > 0)
    log.info(`Not showing ${plural(gone, "mutant")} that today's code no longer has, or ignores.`);
  return { root, sources: today.sources, mutants: mutants.map(exampleAdder(root, today.sources)) };
}
