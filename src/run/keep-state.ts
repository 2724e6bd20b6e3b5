// State only serves later runs, so a run that cannot keep it goes on. Only --in-place must be able to write.
import { dirname, join } from "node:path";
import { saveLastRun } from "../cache/last-run.ts";
import type { Options } from "../model/options.ts";
import type { RunResult } from "../model/result.ts";
import { stateObstacle, statePath } from "../project/state.ts";
import { obstacleToWritingIn, realPathOf } from "../util/disk.ts";
import { causeOf, usageError } from "../util/errors.ts";
import type { Log } from "../util/log.ts";
import type { Plan } from "./plan.ts";

/** Says before any test runs what a read-only project rules out. */
export function checkWritable({ project: { root }, mutants }: Plan, { inPlace }: Options, log: Log): void {
  if (inPlace) {
    const files = new Set(mutants.map(({ file }) => join(root, file)));
    for (const dir of new Set([statePath(root), ...[...files].map((file) => dirname(realPathOf(file)))])) {
      const obstacle = obstacleToWritingIn(dir);
      if (!obstacle) continue;
      throw usageError(
        `--in-place needs a project that it can write to, and cannot write in ${dir} (${obstacle}). ` +
          "Without --in-place, mutest works on a copy.",
      );
    }
  }
  warnIfUnwritable(root, log);
}

/** Never throws. It may repeat the warning of `checkWritable`, so give both one log without repeats. */
export function keepLastRun(result: RunResult, options: Pick<Options, "only">, log: Log): void {
  if (warnIfUnwritable(result.root, log)) return;
  try {
    saveLastRun(result, options);
  } catch (error) {
    log.warn(`The last run is not kept in ${statePath(result.root)} (${causeOf(error)}).`);
  }
}

function warnIfUnwritable(root: string, log: Log): boolean {
  const obstacle = stateObstacle(root);
  if (obstacle)
    log.warn(
      `The cache and the last run are not kept: mutest cannot write in ${statePath(root)} (${obstacle}).`,
    );
  return obstacle !== undefined;
}
