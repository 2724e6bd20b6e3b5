import type { Options } from "../model/options.ts";
import type { Package, Project } from "../model/project.ts";
import type { Suite } from "../model/suite.ts";
import { findDependants } from "../project/dependants.ts";
import { packageOf } from "../project/find.ts";
import { managerOf } from "../project/manager.ts";
import { memoize } from "../util/collections.ts";
import { usageError } from "../util/errors.ts";
import { isWithin } from "../util/files.ts";
import type { Log } from "../util/log.ts";
import { pathFrom } from "../util/paths.ts";
import { plural } from "../util/text.ts";
import { type Buildable, buildsAround } from "./built.ts";
import { cannotChoose, chosenTests, withOnly } from "./chosen.ts";
import { checkInstalled } from "./installed.ts";
import { type Place, placeOf } from "./place.ts";
import { suiteOf } from "./render.ts";
import { commandTests, inferredTests, scriptedTests, surelyTests, type Tests } from "./tests.ts";

/** Gives the suites that decide a file's mutants: the same object for the same tests, and none when it has no tests. */
export function findSuites(project: Project, options: Options, log: Log): (file: string) => Suite[] {
  const { runner, testCommand } = options;
  const manager = managerOf(project.root);
  const place = memoize((dir: string) => placeOf(project, manager, dir));
  const dependantsOf = memoize(findDependants(project));

  if (testCommand !== undefined) {
    if (options.tests.length > 0 && (!runner || runner === "command")) throw cannotChoose(testCommand);
    const given = memoize((dir: string) =>
      runner && runner !== "command"
        ? suitesOfTests(commandTests(testCommand, place(dir), runner), [], options, log)
        : [exactSuite(testCommand, place(dir))],
    );
    return () => given(project.current.dir);
  }

  const scripted = memoize((dir: string) => scriptedTests(place(dir), runner));
  const inferred = memoize((dir: string) => inferredTests(place(dir), runner));
  const testsOf = ({ dir }: Package): Tests | undefined =>
    scripted(dir) ?? scripted(".") ?? inferred(dir) ?? inferred(".");
  /** A member's script may do anything but test, and leave that to the root's. */
  function allTestsOf(member: Package): Tests[] {
    const own = testsOf(member);
    const root = own && !surelyTests(own) ? scripted(".") : undefined;
    return [...(root && surelyTests(root) ? [root] : []), ...(own ? [own] : [])];
  }
  let hasToldOfDependants = false;
  const suitesIn = memoize((tests: Tests) =>
    suitesOfTests(tests, buildsAround(tests.place, { place, dependantsOf }), options, log),
  );

  const suitesOf = memoize((mutated: Package) => {
    const meetsDependants = options.testRecursive || !testsOf(mutated);
    const tested = [mutated, ...(meetsDependants ? dependantsOf(mutated) : [])];
    const found = new Set(tested.flatMap(allTestsOf));
    const others = dependantsOf(mutated).filter(
      (member) => !allTestsOf(member).every((tests) => found.has(tests)),
    );
    if (others.length > 0 && !hasToldOfDependants) log.info(notRun(mutated, others));
    hasToldOfDependants ||= others.length > 0;
    if (found.size === 0 && !project.packages.some(testsOf)) throw noTests(project);
    if (found.size === 0) log.warn(untested(mutated));
    return [...found].flatMap(suitesIn);
  });
  return (file) => suitesOf(packageOf(project, file));
}

/** The runs that can be warm come first, so that the others meet only what those leave undetected. */
export function suitesOfTests(tests: Tests, builds: Buildable[], options: Options, log: Log): Suite[] {
  const { runner } = options;
  const { path, project } = tests.place;
  const chosen =
    options.tests.length > 0 ? chosenTests(options.tests).filter((file) => isWithin(path, file)) : undefined;
  if (chosen?.length === 0) return [];
  sayLeftOut(tests, log);
  const global = checkInstalled(tests);
  const suites = tests.runs.map((run): Suite => {
    const suite: Suite = chosen
      ? {
          ...suiteOf(
            withOnly(
              run,
              chosen.map((file) => pathFrom(path, file)),
            ),
            tests.place,
            builds,
          ),
          testFiles: chosen.map((file) => pathFrom(project.root, file)),
        }
      : suiteOf(run, tests.place, builds);
    if (runner === "command")
      return {
        ...suite,
        runner,
        isOpaque: false,
        swapReason: "--runner command was given",
        swapAdvice: "Leave that flag out to run warm.",
      };
    const isGlobal = global === suite.runner && !suite.swapReason;
    return isGlobal ? { ...suite, swapReason: `${global} is not installed in the project` } : suite;
  });
  return [...suites.filter((suite) => !suite.swapReason), ...suites.filter((suite) => suite.swapReason)];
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
    swapReason: "--test-command is run as it is",
    swapAdvice: "Add --runner vitest, jest, mocha or node if one of those runs the tests.",
  };
}

function sayLeftOut({ place, leftOut }: Tests, log: Log): void {
  if (leftOut.length === 0) return;
  const where = place.dir === "." ? "" : ` of ${place.dir}`;
  log.info(
    `Only tests decide. Left out of the test command${where}: ${leftOut.map((text) => `\`${text}\``).join(", ")}`,
  );
}

function notRun({ name, dir }: Package, [first, ...more]: Package[]): string {
  const others = `${first?.name ?? first?.dir}${more.length > 0 ? ` and ${plural(more.length, "other package")}` : ""}`;
  return `The tests of ${others}, which depend${more.length > 0 ? "" : "s"} on ${name ?? dir}, are not run. --test-recursive runs them too.`;
}

function untested({ name, dir }: Package): string {
  return (
    `${name ?? (dir === "." ? "The root package" : dir)} has no tests, and no package with tests depends on it, ` +
    "so its mutants have no coverage. If other tests do reach it, name them with --test-command."
  );
}

function noTests({ root, packages }: Project): Error {
  const subject = packages.length > 1 ? `No package in ${root} has a` : `${root} has no`;
  return usageError(
    `${subject} "test" script that runs tests, and no test runner (Vitest, Jest, Mocha, node:test, Bun) is installed or set up. ` +
      `Add one, or pass --test-command.`,
  );
}
