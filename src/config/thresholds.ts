import type { Options } from "../model/options.ts";
import type { RunResult } from "../model/result.ts";
import { projectFiles } from "../mutants/targets/files.ts";
import { isSourceName } from "../mutants/targets/paths.ts";
import { findProject } from "../project/find.ts";
import { matcherFor } from "../report/parts/thresholds.ts";
import { usageError } from "../util/errors.ts";
import { didYouMean } from "../util/suggest.ts";

/** A misspelt threshold would pass for ever, so each must match something in the project or in the merged reports. */
export function checkThresholds({ cwd, thresholds = [] }: Options, merged?: RunResult): void {
  if (thresholds.length === 0) return;
  const { root, packages } = findProject(cwd);
  const names = [...packages.slice(1), ...(merged?.packages ?? [])].flatMap(({ name }) => name ?? []);
  const files = [
    ...projectFiles(root).filter(isSourceName),
    ...(merged?.sources ?? []).map(({ file }) => file),
  ];
  const idle = thresholds.find((each) => !names.includes(each.name) && !files.some(matcherFor(each, root)));
  if (!idle) return;
  const advice = didYouMean(idle.name, names) || ` Paths and globs start in ${idle.dir}.`;
  throw usageError(`The threshold "${idle.name}" matches no source file and no workspace package.${advice}`);
}
