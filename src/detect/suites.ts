import type { Options } from "../model/options.ts";
import type { Package, Project } from "../model/project.ts";
import type { Suite } from "../model/suite.ts";
import { findDependants } from "../project/dependants.ts";
import { packageOf } from "../project/find.ts";
import { managerOf } from "../project/manager.ts";
import { usageError } from "../util/errors.ts";
import type { Log } from "../util/log.ts";
import { buildsFor } from "./built.ts";
import { checkInstalled } from "./installed.ts";
import { type Place, placeOf } from "./place.ts";
import { suiteOf } from "./render.ts";
import { commandTests, inferredTests, scriptedTests, type Tests } from "./tests.ts";

const judgesMore = /lint|prettier|coverage|\b(c8|nyc)\b|--noEmit|--update|(jest|vitest).* -u\b/;

/** Gives the suites that decide a file's mutants: the same object for the same tests, and none when it has no tests. */
export function findSuites(project: Project, options: Options, log: Log): (file: string) => Suite[] {
  const { runner, testCommand } = options;
  const manager = managerOf(project.root);
  const place = memoize((dir: string) => placeOf(project, manager, dir));
  const suites = new Map<string, Suite>();
  const announce = memoize((tests: Tests) => sayLeftOut(tests, log));

  const suiteFor = (tests: Tests, built: Place[]): Suite => {
    const key = JSON.stringify([tests.place, ...built].map(({ dir }) => dir));
    const suite = suites.get(key) ?? checkedSuite(tests, built, options);
    suites.set(key, suite);
    announce(tests);
    return suite;
  };

  if (testCommand !== undefined) {
    const given = memoize((dir: string) =>
      runner && runner !== "command"
        ? suiteFor(commandTests(testCommand, place(dir), runner), [])
        : exactSuite(testCommand, place(dir)),
    );
    return () => [given(project.current.dir)];
  }

  const scripted = memoize((dir: string) => scriptedTests(place(dir), runner));
  const inferred = memoize((dir: string) => inferredTests(place(dir), runner));
  const testsOf = ({ dir }: Package): Tests | undefined =>
    scripted(dir) ?? scripted(".") ?? inferred(dir) ?? inferred(".");
  const dependantsOf = memoize(findDependants(project));

  const suitesOf = memoize((mutated: Package) => {
    const tested = [mutated, ...(options.testRecursive ? dependantsOf(mutated) : [])];
    const found = new Set(tested.flatMap((member) => testsOf(member) ?? []));
    if (found.size === 0 && !project.packages.some(testsOf)) throw noTests(project);
    return [...found].map((tests) => suiteFor(tests, buildsFor(tests, mutated, { place, dependantsOf })));
  });
  return (file) => suitesOf(packageOf(project, file));
}

function checkedSuite(tests: Tests, built: Place[], { runner }: Options): Suite {
  const global = checkInstalled(tests);
  const suite = suiteOf(tests, built);
  if (runner === "command") return { ...suite, runner, swapReason: "--runner command was given" };
  return global
    ? { ...suite, swapReason: suite.swapReason ?? `${global} is not installed in the project` }
    : suite;
}

function exactSuite(command: string, { dir, env }: Place): Suite {
  return {
    dir,
    runner: "command",
    command,
    bailCommand: command,
    env: { CI: "true", ...env, npm_lifecycle_event: "test" },
    args: [],
    nodeArgs: [],
    swapReason: "--test-command is run as it is, unless --runner names its runner",
  };
}

function sayLeftOut({ place, steps, leftOut }: Tests, log: Log): void {
  for (const { text } of steps.filter((step) => step.kind === "script" && judgesMore.test(step.text))) {
    log.warn(
      `\`${text}\` is run as it is, so its linter, coverage or snapshot flags can change verdicts. ` +
        `Pass --test-command to run only the tests.`,
    );
  }
  if (leftOut.length === 0) return;
  const where = place.dir === "." ? "" : ` of ${place.dir}`;
  log.info(
    `Only tests decide. Left out of the test command${where}: ${leftOut.map((text) => `\`${text}\``).join(", ")}`,
  );
}

function noTests({ root, packages }: Project): Error {
  const subject = packages.length > 1 ? `No package in ${root} has a` : `${root} has no`;
  return usageError(
    `${subject} "test" script that runs tests, and no test runner (Vitest, Jest, Mocha, node:test) is installed or set up. ` +
      `Add one, or pass --test-command.`,
  );
}

function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Value;
  };
}
