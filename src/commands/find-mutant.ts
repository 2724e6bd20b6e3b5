import { existsSync } from "node:fs";
import { join } from "node:path";
import { builtinMutators } from "../../mutators/index.ts";
import { usageError } from "../errors.ts";
import type { Log } from "../log.ts";
import { collectMutants } from "../mutants/collect.ts";
import type { Mutant } from "../mutants/mutant.ts";
import type { Source } from "../mutants/source.ts";
import type { Options } from "../options.ts";
import { type Plan, planRun } from "../plan.ts";
import { findProject } from "../project/find.ts";
import { type LastVerdict, lastVerdicts } from "../reports/last-run.ts";
import { harmlessLine } from "../reports/text.ts";
import { placeOf } from "../reports/view.ts";
import type { Verdict } from "../result.ts";
import { recoverInPlace } from "../sandbox/journal.ts";

export interface FoundMutant {
  root: string;
  /** As it is on disk now. */
  source: Source;
  /** It has a verdict of its own when a comment or a filter ignores it. */
  mutant: Mutant & Partial<Verdict>;
  last?: LastVerdict;
}

const MATCHES_NAMED = 5;

/** Finds a mutant in today's code by its checksum, or by a unique prefix of it. */
export async function findMutant(checksum: string, options: Options, log: Log): Promise<FoundMutant> {
  const prefix = checksum.trim().toLowerCase();
  if (!/^[0-9a-f]{1,32}$/.test(prefix)) {
    throw usageError(
      `"${harmlessLine(checksum)}" is not a checksum. Give its 32 hex digits, or the first few.`,
    );
  }
  const { root } = findProject(options.cwd);
  recoverInPlace(root, log);
  const matches = ({ checksum }: { checksum: string }): boolean => checksum.startsWith(prefix);
  const remembered = lastVerdicts(root).filter(matches);

  let match: { source: Source; mutant: Mutant } | undefined;
  for await (const { sources, mutants, ignored } of searches(root, remembered, prefix, options, log)) {
    const found = [...mutants, ...ignored].filter(matches);
    if (found.length > 1) throw usageError(ambiguity(prefix, found));
    const [mutant] = found;
    if (!mutant) continue;
    match = { mutant, source: sources.find(({ file }) => file === mutant.file)! };
    break;
  }
  if (match)
    return { root, ...match, last: remembered.find((last) => last.checksum === match.mutant.checksum) };
  throw usageError(
    remembered[0]
      ? `The code has moved on: ${harmlessLine(remembered[0].file)} has changed, and no longer has mutant ` +
          `${remembered[0].checksum}. If you applied it, undo that edit; otherwise run mutest again.`
      : `No mutant has the checksum ${prefix}. Its code may have changed: mutest --list-mutants shows today's.`,
  );
}

/**
 * The places to look, cheapest first. The run that gave the checksum may have had any targets and mutators,
 * and of two mutators that make the same edit only one gets the mutant: so each set is tried in turn.
 */
async function* searches(
  root: string,
  remembered: LastVerdict[],
  prefix: string,
  options: Options,
  log: Log,
): AsyncGenerator<Pick<Plan, "sources" | "mutants" | "ignored">> {
  const unfiltered: Options = {
    ...options,
    only: [],
    survivors: false,
    blacklist: [],
    match: undefined,
    since: undefined,
    shard: undefined,
  };
  const everyMutator = { ...unfiltered, disable: [], enable: ["*"] };
  const quiet = { ...log, info: log.debug, warn: log.debug };
  if (remembered.length > 0) {
    const files = [...new Set(remembered.map(({ file }) => file))].filter((file) =>
      existsSync(join(root, file)),
    );
    const targets = files.map((file) => ({ file }));
    const known = new Set([...options.mutators, ...builtinMutators].map(({ name }) => name));
    const enable = remembered.map(({ mutator }) => mutator).filter((name) => known.has(name));
    yield collectMutants(root, targets, { ...unfiltered, disable: ["*"], enable }, quiet);
    if (prefix.length === 32) return;
  }
  yield await planRun(unfiltered, quiet);
  yield await planRun(everyMutator, quiet);
}

function ambiguity(prefix: string, found: Mutant[]): string {
  const named = found
    .slice(0, MATCHES_NAMED)
    .map((mutant) => `  ${mutant.checksum}  ${harmlessLine(placeOf(mutant))}`);
  const more = found.length > named.length ? [`  and ${found.length - named.length} more`] : [];
  return [
    `${found.length} mutants have a checksum that starts with ${prefix}. Give more of it.`,
    ...named,
    ...more,
  ].join("\n");
}
