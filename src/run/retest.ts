import { lastUndetected, lastVerdicts } from "../cache/last-run.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import { knownMutators, matchesName, selectMutators } from "../mutants/select-mutators.ts";
import { usageError } from "../util/errors.ts";
import type { Log } from "../util/log.ts";

export interface Recalled {
  files: Set<string>;
  /** Selects just the mutators that made them. */
  mutators: Pick<Options, "enable" | "disable">;
}

/**
 * Where earlier runs found the mutants to retest, so that their targets and `--enable` need not be repeated.
 * Undefined when one of them has never been tested.
 */
export function recall(root: string, options: Options): Recalled | undefined {
  const verdicts = lastVerdicts(root);
  const undetected = new Set(options.survivors ? lastUndetected(root) : []);
  const named = options.only.map((prefix) => verdicts.filter(({ checksum }) => checksum.startsWith(prefix)));
  if (named.some(({ length }) => length === 0)) return undefined;

  const wanted = [...named.flat(), ...verdicts.filter(({ checksum }) => undetected.has(checksum))];
  const used = new Set(wanted.map(({ mutator }) => mutator));
  const selected = new Set(selectMutators(options).map(({ name }) => name));
  const enable = knownMutators(options)
    .map(({ name }) => name)
    .filter(
      (name) =>
        used.has(name) &&
        (selected.has(name) || !options.disable.some((pattern) => matchesName(pattern, name))),
    );
  return { files: new Set(wanted.map(({ file }) => file)), mutators: { enable, disable: ["*"] } };
}

/** The checksums that `--only` or `--survivors` names. */
export function checksumsToRetest(root: string, mutants: Mutant[], options: Options, log: Log): Set<string> {
  if (options.survivors) return survivors(root, mutants, log);
  return new Set(options.only.map((prefix) => findOne(prefix, mutants).checksum));
}

function findOne(prefix: string, mutants: Mutant[]): Mutant {
  const found = mutants.filter(({ checksum }) => checksum.startsWith(prefix));
  if (!found[0]) {
    throw usageError(
      `--only: no mutant of the targets has the checksum ${prefix}. Its code may have changed; see --list-mutants.`,
    );
  }
  if (found.length === 1) return found[0];
  const some = found
    .slice(0, 5)
    .map(({ checksum, file, location }) => `\n  ${checksum} ${file}:${location.start.line}`);
  throw usageError(
    `--only: ${found.length} checksums start with ${prefix}. Give more digits, as in:${some.join("")}`,
  );
}

function survivors(root: string, mutants: Mutant[], log: Log): Set<string> {
  const undetected = new Set(lastUndetected(root));
  const gone = undetected.size - mutants.filter(({ checksum }) => undetected.has(checksum)).length;
  if (undetected.size === 0) log.info("The last run left no mutant undetected.");
  if (gone > 0) {
    log.warn(
      `Not retesting ${gone} of the ${undetected.size} that the last run left undetected: their code has changed, or these targets and options leave them out.`,
    );
  }
  return undetected;
}
