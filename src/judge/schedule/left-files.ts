// The sandbox is repaired after each unit, but in a plain run a test file meets what the earlier ones have left.
// Which those are depends on the runner's order and its processes, so only a plain run can say what follows.
import { posix } from "node:path";
import type { Profile } from "../baseline/profile.ts";
import type { TrialResult } from "./trial.ts";

/** The paths that a run has left otherwise than the unit does without any mutant. */
function leftDifferently({ unit, files }: TrialResult): string[] {
  const [usual, now] = [unit.files?.left ?? {}, files?.left ?? {}];
  return Object.keys({ ...usual, ...now }).filter((path) =>
    unit.files?.varying.includes(path) ? !(path in now) : usual[path] !== now[path],
  );
}

/** A folder shows what is in it, and what happens to a folder happens to all within. */
function affects(left: string, used: string): boolean {
  return used === posix.dirname(left) || `${used}/`.startsWith(`${left}/`) || left.startsWith(`${used}/`);
}

/** Says which file a surviving mutant leaves where another unit may meet it, if it leaves one. */
export function leftForOthers(profiles: readonly Profile[], results: TrialResult[]): string | undefined {
  function mayUse(unit: Profile, path: string): boolean {
    const runs = [unit, ...results.filter((result) => result.unit === unit)];
    return runs.some(
      ({ inputs, files }) =>
        !inputs || [...inputs, ...(files?.touched ?? [])].some((used) => affects(path, used)),
    );
  }

  for (const result of results) {
    const { unit } = result;
    for (const path of leftDifferently(result)) {
      const other = profiles.find((each) => each !== unit && each.mode !== "skipped" && mayUse(each, path));
      if (other) return `it changes what ${unit.id} leaves at ${path}, which ${other.id} may use`;
    }
  }
  return undefined;
}
