import { usageError } from "../errors.ts";
import type { Log } from "../log.ts";
import type { Mutant } from "../mutants/mutant.ts";
import { lastUndetected } from "../reports/last-run.ts";

/** The checksums that `--only` names. */
export function namedChecksums(prefixes: string[], mutants: Mutant[]): Set<string> {
  return new Set(prefixes.map((prefix) => findOne(prefix, mutants).checksum));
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

/** The checksums that `--survivors` names. */
export function survivorChecksums(root: string, mutants: Mutant[], log: Log): Set<string> {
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
