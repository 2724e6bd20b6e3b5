import { statSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { globSync } from "tinyglobby";
import type { Log } from "./log.ts";
import { collectMutants } from "./mutants/collect.ts";
import type { Mutant } from "./mutants/mutant.ts";
import type { Source } from "./mutants/source.ts";
import type { Options } from "./options.ts";
import { findProject } from "./project/find.ts";
import type { Project } from "./project/project.ts";
import type { FileProblem, MutantResult, RunResult } from "./result.ts";
import { recoverInPlace } from "./sandbox/journal.ts";

export interface Plan {
  project: Project;
  sources: Source[];
  mutants: Mutant[];
  ignored: MutantResult[];
  problems: FileProblem[];
  shard?: RunResult["shard"];
  since?: {
    /** The checksums of the mutants on changed lines. Without support files, `mutants` has no others. */
    touched: Set<string>;
    /** Changed or deleted tests, helpers, snapshots and test data. */
    supportFiles: string[];
  };
}

/** Everything that is known before a test runs. */
export async function planRun(options: Options, log: Log): Promise<Plan> {
  const project = findProject(options.cwd);
  recoverInPlace(project.root, log);
  const patterns = (options.targets.length > 0 ? options.targets : ["."]).map((target) =>
    statSync(resolve(options.cwd, target), { throwIfNoEntry: false })?.isDirectory()
      ? `${target}/**`
      : target,
  );
  const targets = globSync(patterns, {
    cwd: options.cwd,
    absolute: true,
    ignore: ["**/node_modules", "**/{test,tests,dist}/**"],
  })
    .filter(
      (path) => /\.([cm]?[jt]s|[jt]sx|vue|svelte)$/.test(path) && !/\.(test|spec|d|config)\./.test(path),
    )
    .map((path) => ({ file: relative(project.root, path).replaceAll(sep, "/") }));
  return { project, ...collectMutants(project.root, targets, options, log) };
}
