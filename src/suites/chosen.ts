// `--tests`: only some of a suite's test files run.

import { resolve } from "node:path";
import { globSync } from "tinyglobby";
import type { Options } from "../model/options.ts";
import { readText } from "../model/source.ts";
import { FILES } from "../model/suite.ts";
import { isSourceName } from "../mutants/targets/paths.ts";
import { wordsOf } from "../runners/command-line/words.ts";
import { memoizeWeakly } from "../util/collections.ts";
import { isFile } from "../util/disk.ts";
import { MutestError, usageError } from "../util/errors.ts";
import type { TestRun } from "./runs.ts";
import { argsForFiles } from "./some-files.ts";

/** Absolute paths. */
export const chosenTests = memoizeWeakly((globs: Options["tests"]): string[] => {
  const isTest = (path: string): boolean =>
    isSourceName(path) &&
    (/[-_.](test|spec)\.\w+$/.test(path) ||
      /\b(describe|it|test)\b[\w.]*\s*[(`]|["']node:test["']/.test(readText(path)));
  const matches = ({ glob, dir }: Options["tests"][number]): string[] =>
    isFile(resolve(dir, glob))
      ? [resolve(dir, glob)]
      : globSync(glob, { cwd: dir, absolute: true, ignore: ["**/node_modules/**"] })
          .map((path) => resolve(path))
          .filter(isTest);
  const chosen = new Set<string>();
  for (const each of globs) {
    const isExclusion = each.glob.startsWith("!");
    const found = matches({ ...each, glob: each.glob.slice(Number(isExclusion)) });
    if (found.length === 0)
      throw usageError(
        `--tests ${each.glob} matches no test file. Check the path, and put a glob in quotes.`,
      );
    for (const path of found) chosen[isExclusion ? "delete" : "add"](path);
  }
  if (globs.length > 0 && chosen.size === 0)
    throw usageError("--tests leaves no test file. Name some before you leave any out.");
  return [...chosen].sort();
});

export const cannotChoose = (command: string): MutestError =>
  usageError(`--tests cannot tell \`${command}\` which files to run. Name them in --test-command instead.`);

/** The run with only these files, which are given from its folder. */
export function withOnly(run: TestRun, files: string[]): TestRun {
  const [step] = run.steps;
  // Its runner is yet to be seen, and will get them then.
  if (step.kind !== "runner") return run;
  const args = argsForFiles({ ...step.call, takesFiles: step.call.takesFiles && "paths" });
  if (!args) throw cannotChoose(step.text);
  const call = {
    ...step.call,
    args: args.flatMap((word) => (word.text === FILES ? wordsOf(...files) : word)),
  };
  return { ...run, steps: [{ ...step, call }] };
}
