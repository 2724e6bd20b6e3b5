// Which of a project's builds the tests need, by what a run without any mutant has shown.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { workerCount } from "../../executors/pool.ts";
import { runPlain } from "../../executors/swap/step.ts";
import type { Build, Suite } from "../../model/suite.ts";
import { isWithin } from "../../mutants/targets/paths.ts";
import { packageOf } from "../../project/find.ts";
import { namesIn, statOf } from "../../util/disk.ts";
import { isReachable } from "../../util/files.ts";
import { escapeRegExp } from "../../util/text.ts";
import type { BaselineContext } from "./context.ts";

const MISSING_MODULE = /Cannot find (module|package)|Could not resolve|Failed to (resolve|load)/i;

/** Types and source maps do not run. */
export const mayRun = (file: string): boolean => !/\.(d\.[cm]?ts|map|tsbuildinfo)$/.test(file);

export function isOutputOf({ outputs }: Build, file: string): boolean {
  return mayRun(file) && outputs.some((output) => isWithin(output, file));
}

export function buildsOfTargets({ project, mutants }: BaselineContext, builds: Build[] = []): Build[] {
  const packages = new Set(mutants.map(({ file }) => packageOf(project, file).dir));
  return builds.filter((build) => build.takesIn.some((dir) => packages.has(dir)));
}

/** Whether failing tests, or their command, name output that is not there. */
function isMissedIn(failure: string, build: Build, root: string): boolean {
  const isNamed = (output: string): boolean =>
    !statOf(join(root, output)) &&
    new RegExp(
      `(?<!node_modules[/\\\\]\\S*)[ /\\\\'"\`]${escapeRegExp(output.replace(/.*\//, ""))}(?![\\w.-])`,
    ).test(failure);
  const missing = failure
    .split("\n")
    .filter((line) => MISSING_MODULE.test(line))
    .join("\n");
  const isImported = (name: string): boolean =>
    new RegExp(
      name === ".." ? String.raw`["'](\.\./?)+["']` : `(["']|node_modules/)${escapeRegExp(name)}["'/]`,
    ).test(missing);
  return build.unbuilt.some(isImported) || build.outputs.some(isNamed);
}

/** Those whose output the tests loaded or missed, and those whose output they take in. */
export function neededBuilds(
  builds: Build[],
  loaded: string[],
  failure: string | undefined,
  root: string,
): Build[] {
  const used = builds.filter(
    (build) =>
      loaded.some((file) => isOutputOf(build, file)) || (failure && isMissedIn(failure, build, root)),
  );
  const feeds = (build: Build, other: Build): boolean =>
    build.hasDeclaredOutput && build.takesIn.every((dir) => other.takesIn.includes(dir));
  return builds.filter((build) => used.some((other) => other === build || feeds(build, other)));
}

/**
 * A program that is not Node, such as Bun, logs nothing of what it loads. So the tests run once without the other output,
 * and count as loading all of it if they fail.
 */
export async function loadedUnseen(
  context: BaselineContext,
  suite: Suite,
  written: string[],
  seen: ReadonlySet<string>,
): Promise<string[]> {
  const builds = buildsOfTargets(context, suite.builds);
  if (written.length === 0 && builds.length === 0) return [];
  const sandbox = await context.scratch.sandbox(workerCount(context));
  const filesAt = (path: string): string[] =>
    statOf(join(sandbox.root, path))?.isFile()
      ? [path]
      : namesIn(join(sandbox.root, path)).flatMap((name) => filesAt(`${path}/${name}`));
  const outputs = [...written, ...builds.flatMap((build) => build.outputs.flatMap(filesAt))];
  const removable = outputs.filter(
    (file) =>
      mayRun(file) && !seen.has(file) && !context.sources.has(file) && isReachable(join(sandbox.root, file)),
  );
  if (removable.length === 0) return [];
  for (const file of removable) rmSync(join(sandbox.root, file), { force: true });
  return (await runPlain(context, suite, sandbox)).passed ? [] : removable;
}
