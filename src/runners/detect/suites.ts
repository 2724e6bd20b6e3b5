import { join } from "node:path";
import type { Log } from "../../log.ts";
import type { Options } from "../../options.ts";
import { packageOf } from "../../project/find.ts";
import { readManifest } from "../../project/manifest.ts";
import type { Project } from "../../project/project.ts";
import type { Suite } from "../suite.ts";

/** Gives the suites that decide a file's mutants: the same object for the same tests, and none when it has no tests. */
export function findSuites(project: Project, options: Options, log: Log): (file: string) => Suite[] {
  const found = new Map<string, Suite[]>();
  return (file) => {
    const { dir } = options.testCommand === undefined ? packageOf(project, file) : project.current;
    if (!found.has(dir)) {
      found.set(dir, suitesIn(project, dir, options));
      log.debug(`Suites of ${dir}: ${JSON.stringify(found.get(dir))}`);
    }
    return found.get(dir) ?? [];
  };
}

function suitesIn(project: Project, dir: string, options: Options): Suite[] {
  const { scripts } = readManifest(join(project.root, dir));
  const script = options.testCommand ?? scripts.get("test");
  if (script === undefined) return [];
  const base = { dir, env: { CI: "true" }, args: [], nodeArgs: [] };
  const steps = script
    .split("&&")
    .map((step) => scripts.get(/^npm run (\S+)$/.exec(step.trim())?.[1] ?? "") ?? step);
  const exact = options.testCommand !== undefined && options.runner !== "vitest";
  if (!exact && steps.some((step) => /^vitest( run)?$/.test(step.trim()))) {
    return [{ ...base, runner: "vitest", command: "vitest run", bailCommand: "vitest run --bail=1" }];
  }
  return [
    { ...base, runner: "command", command: script, bailCommand: script, swapReason: "it is a command" },
  ];
}
