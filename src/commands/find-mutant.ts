import { type LastVerdict, lastVerdicts } from "../cache/last-run.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import type { Verdict } from "../model/result.ts";
import type { Source } from "../model/source.ts";
import { type Collection, collectMutants } from "../mutants/collect/collect.ts";
import { findProject } from "../project/find.ts";
import { harmlessLine } from "../report/parts/text.ts";
import { planRun } from "../run/plan.ts";
import { recoverInPlace } from "../sandbox/in-place/recover.ts";
import { usageError } from "../util/errors.ts";
import type { Log } from "../util/log.ts";

interface FoundMutant {
  root: string;
  /** As it is on disk now. */
  source: Source;
  /** It has a verdict of its own when a comment or a filter ignores it. */
  mutant: Mutant & Partial<Verdict>;
  last?: LastVerdict;
}

const MATCHES_NAMED = 5;
const UNFILTERED = {
  only: [],
  survivors: false,
  blacklist: [],
  match: undefined,
  since: undefined,
  shard: undefined,
};

/** Finds a mutant in today's code. A prefix means a mutant of an earlier run, where it fits one. */
export async function findMutant(checksum: string, given: Options, log: Log): Promise<FoundMutant> {
  const prefix = checksum.trim().toLowerCase();
  if (!/^[0-9a-f]{1,32}$/.test(prefix)) {
    throw usageError(
      `"${harmlessLine(checksum)}" is not a checksum. Give its 32 hex digits, or the first few.`,
    );
  }
  const options: Options = { ...given, ...UNFILTERED };
  const { root } = findProject(options.cwd);
  recoverInPlace(root, log);
  // What a run would say of other files is beside the point here.
  const hushed = { ...log, info: log.debug, warn: log.debug };

  const last = theOne(lastVerdicts(root), prefix);
  if (last) {
    // Alone, because of two mutators that make the same edit only one gets the mutant.
    const itsMutator = { ...options, disable: ["*"], enable: [last.mutator] };
    const found = pick(collectMutants(root, [{ file: last.file }], itsMutator, hushed), last.checksum);
    if (found) return { root, ...found, last };
    throw usageError(
      `The code has moved on: ${harmlessLine(last.file)} has changed, and no longer has mutant ${last.checksum}. ` +
        "If you applied it, undo that edit; otherwise run mutest again.",
    );
  }

  const found =
    pick(await planRun(options, hushed), prefix) ??
    pick(await planRun({ ...options, disable: [], enable: ["*"] }, hushed), prefix);
  if (found) return { root, ...found };
  throw usageError(
    `No mutant has the checksum ${prefix}. Its code may have changed: mutest --list-mutants shows today's.`,
  );
}

function pick(
  { sources, mutants, ignored }: Collection,
  prefix: string,
): Pick<FoundMutant, "source" | "mutant"> | undefined {
  const mutant = theOne([...mutants, ...ignored], prefix);
  return mutant && { mutant, source: sources.find(({ file }) => file === mutant.file)! };
}

function theOne<Item extends Pick<Mutant, "checksum" | "file" | "mutator">>(
  items: Item[],
  prefix: string,
): Item | undefined {
  const matches = items.filter(({ checksum }) => checksum.startsWith(prefix));
  if (matches.length <= 1) return matches[0];
  const lines = [
    `${matches.length} mutants have a checksum that starts with ${prefix}. Give more of it.`,
    ...matches
      .slice(0, MATCHES_NAMED)
      .map(({ checksum, file, mutator }) => `  ${checksum}  ${file}  ${mutator}`),
    ...(matches.length > MATCHES_NAMED ? [`  and ${matches.length - MATCHES_NAMED} more`] : []),
  ];
  throw usageError(lines.map(harmlessLine).join("\n"));
}
