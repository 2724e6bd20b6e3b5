import { join } from "node:path";
import { usageError } from "../../errors.ts";
import type { RunnerName } from "../../options.ts";
import { installedPackage, isOnPath } from "../../project/installed.ts";
import { isFile } from "../../project/manifest.ts";
import { configsOf } from "./configs.ts";
import { isOn } from "./flags.ts";
import { defaultCommand, inferRunner } from "./infer.ts";
import { manifestName, type Place } from "./place.ts";
import type { Step } from "./step.ts";
import { stepsOfCommand, stepsOfScript } from "./steps.ts";
import { testFilesOf } from "./test-files.ts";

/** A setting by which tests may have names that say nothing of tests. */
const unusualNames = /(include\w*|testMatch|testRegex)["']?\s*:(?![^\],]*(test|spec))/;

/** The steps that run a package's tests. There is at least one. */
export interface Tests {
  place: Place;
  steps: Step[];
  /** The commands and flags of the script that are not among them. */
  leftOut: string[];
}

/** The tests of a package's `test` script, or else of its `test:unit`. */
export function scriptedTests(place: Place, runner?: RunnerName): Tests | undefined {
  for (const script of ["test", "test:unit"]) {
    if (!place.manifest.scripts.has(script)) continue;
    const steps = stepsOfScript(script, place);
    const tests = onlyTests(place, steps, runner);
    const own = tests.steps.filter((step) => !/^(pre|post)/.test(step.env.npm_lifecycle_event ?? ""));
    const passesOn =
      steps.some((step) => step.kind === "fan-out") && !own.some((step) => step.kind === "runner");
    if (own.length === 0 || passesOn || isPlaceholder(tests)) continue;
    const overridden = runner && runner !== "command" && !steps.some((step) => runs(step, runner));
    return overridden ? commandTests(defaultCommand(runner, place), place, runner) : tests;
  }
  return undefined;
}

/** The tests of a package without a script for them. */
export function inferredTests(place: Place, runner?: RunnerName): Tests | undefined {
  const inferred = inferRunner(place);
  const named =
    runner !== "command" && (inferred || place.project.packages.length === 1) ? runner : undefined;
  const chosen = named ?? inferred;
  return chosen && commandTests(defaultCommand(chosen, place), place, chosen);
}

/** The tests of a command that is read like a test script. */
export function commandTests(command: string, place: Place, runner: RunnerName): Tests {
  const steps = stepsOfCommand(command, place).map((step): Step =>
    step.kind === "fan-out" ? { ...step, kind: "other" } : step,
  );
  const tests = onlyTests(place, steps, runner);
  if (tests.steps.length > 0) return tests;
  throw usageError(
    `--test-command runs no tests: ${command}. Give a command that starts ${runner}, or leave out --runner.`,
  );
}

function onlyTests(place: Place, all: Step[], runner?: RunnerName): Tests {
  const picked = runner !== "command" && all.some((step) => runs(step, runner)) ? runner : undefined;
  const lastRunner = all.findLastIndex((step) => step.kind === "runner");
  const wanted = (step: Step, index: number): boolean => {
    if (step.kind === "runner") return !picked || runs(step, picked);
    // What reads the coverage of the tests before it would find none.
    const readsCoverage = lastRunner >= 0 && index > lastRunner && /coverage|lcov/i.test(step.text);
    return step.kind !== "check" && step.kind !== "fan-out" && !readsCoverage;
  };
  const leftOut = all.flatMap((step, index) =>
    !wanted(step, index) ? step.text : step.kind === "runner" ? step.call.dropped : [],
  );
  return { place, steps: all.filter(wanted), leftOut: [...new Set(leftOut)] };
}

function runs(step: Step, runner?: RunnerName): boolean {
  return step.kind === "runner" && step.call.runner === runner;
}

/** Workspaces often give every member the same script, also those that have no tests yet. */
function isPlaceholder({ place, steps }: Tests): boolean {
  return (
    place.dir !== "." &&
    steps.every((step) => step.kind === "runner" && isOn(step.call.args, /^--passwithnotests$/)) &&
    testFilesOf(place).length === 0 &&
    !unusualNames.test(configsOf(place))
  );
}

/** Throws when a runner that the tests name is nowhere to be found. Gives one that is only installed globally. */
export function checkInstalled({ place, steps }: Tests): string | undefined {
  const missing = (["vitest", "jest", "mocha"] as const).filter(
    (runner) => steps.some((step) => runs(step, runner)) && !installedPackage(place.path, runner),
  );
  const absent = missing.find((runner) => !isOnPath(runner));
  if (!absent) return missing[0];
  if (isFile(join(place.project.root, ".pnp.cjs"))) {
    throw usageError(
      `Cannot find ${absent}: this project uses Yarn Plug'n'Play. ` +
        `Set "nodeLinker: node-modules" in .yarnrc.yml and run "yarn install".`,
    );
  }
  const { name } = place.manager;
  const fix = place.manifest.dependencies.has(absent) ? `${name} install` : `${name} add -D ${absent}`;
  throw usageError(
    `The tests of ${manifestName(place)} need ${absent}, which is not installed. Run "${fix}", or pass --test-command.`,
  );
}
