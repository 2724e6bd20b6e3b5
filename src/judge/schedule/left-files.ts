// The sandbox is repaired after each unit, but in a plain run a test file meets what the earlier ones have left.
// Which those are depends on the runner's order and its processes, so only a plain run can say what follows.
import { posix } from "node:path";
import type { WarmFacts } from "../baseline/facts.ts";
import type { Profile } from "../baseline/profile.ts";
import type { TrialResult } from "./trial.ts";

/** The paths that a run has left otherwise than the unit does without any mutant. */
function leftDifferently({ unit, files }: TrialResult): string[] {
  const { left: usual = {}, varying = [] } = unit.files ?? {};
  const now = files?.left ?? {};
  return Object.keys({ ...usual, ...now }).filter((path) =>
    varying.includes(path) ? !(path in now) : usual[path] !== now[path],
  );
}

/** Whether the unit gives the path a new name in each run, as with `mkdtemp`. No other test can know such a name. */
function isNamedAnew({ files }: Profile, path: string): boolean {
  const { left = {}, varying = [] } = files ?? {};
  const isLike = (gone: string): boolean =>
    posix.dirname(path.slice(0, gone.length)) === posix.dirname(gone) && `${path}/`[gone.length] === "/";
  const isFixed = path in left && !varying.includes(path);
  return !isFixed && varying.some((each) => !(each in left) && isLike(each));
}

/** A folder shows what is in it, and what happens to a folder happens to all within. */
function affects(left: string, used: string): boolean {
  return used === posix.dirname(left) || `${used}/`.startsWith(`${left}/`) || left.startsWith(`${used}/`);
}

/** Says which file a surviving mutant leaves where another unit may meet it, if it leaves one. */
export function leftForOthers(
  { profiles, wholes, plainMayFail }: WarmFacts,
  results: TrialResult[],
): string | undefined {
  /** A unit whose inputs are unknown may use any path that it can name. */
  function mayUse(unit: Profile, path: string, hasKnownName: boolean): boolean {
    const runs = [unit, ...results.filter((result) => result.unit === unit)];
    return runs.some(
      ({ inputs, files }) =>
        (!inputs && hasKnownName) ||
        [...(inputs ?? []), ...(files?.touched ?? [])].some((used) => affects(path, used)),
    );
  }

  /** The mutant has passed the whole, in which its parts did meet each other's files. */
  const wholeOf = ({ id }: Profile): string => wholes.get(id) ?? id;

  for (const result of results) {
    const { unit } = result;
    for (const path of leftDifferently(result)) {
      const hasKnownName = !isNamedAnew(unit, path);
      const other = profiles.find(
        (each) =>
          wholeOf(each) !== wholeOf(unit) && each.mode !== "skipped" && mayUse(each, path, hasKnownName),
      );
      if (other) return `it changes what ${unit.id} leaves at ${path}, which ${other.id} may use`;
      if (plainMayFail && hasKnownName)
        return `it changes what ${unit.id} leaves at ${path}, which a global teardown may look at`;
    }
  }
  return undefined;
}
