import type { RunnerName } from "../model/options.ts";
import { isOn } from "../runners/command-line/flags.ts";
import { usageError } from "../util/errors.ts";
import { configsOf } from "./configs.ts";
import { defaultCommand, inferRunner } from "./infer.ts";
import type { Place } from "./place.ts";
import { isHook, isNamedAsTests, onlyBuilds, type TestRun, testRunsOf } from "./runs.ts";
import { runs, type Step } from "./step.ts";
import { stepsOfCommand, stepsOfScript } from "./steps.ts";
import { testFilesOf } from "./test-files.ts";

/** A setting by which tests may have names that say nothing of tests. */
const unusualNames = /(include\w*|testMatch|testRegex)["']?\s*:(?![^\],]*(test|spec))/;

/** The steps that run a package's tests. There is at least one. */
export interface Tests {
  place: Place;
  steps: Step[];
  runs: TestRun[];
  /** The commands and flags of the script that are not among them. */
  leftOut: string[];
}

/** The tests of a package's `test` script, or else of its `test:unit`. */
export function scriptedTests(place: Place, runner?: RunnerName): Tests | undefined {
  for (const script of ["test", "test:unit"]) {
    if (!place.manifest.scripts.has(script)) continue;
    const steps = stepsOfScript(script, place);
    const tests = onlyTests(place, steps, runner);
    const own = tests.steps.filter((step) => !isHook(step, place));
    const passesOn =
      steps.some((step) => step.kind === "fan-out") && !own.some((step) => step.kind === "runner");
    if (own.every(onlyBuilds) || passesOn || isPlaceholder(tests)) continue;
    const overridden = runner && runner !== "command" && !steps.some((step) => runs(step, runner));
    return overridden ? commandTests(defaultCommand(runner, place), place, runner) : tests;
  }
  return undefined;
}

/** Whether any step is known as a runner, or is named as tests are. */
export const surelyTests = ({ steps }: Tests): boolean =>
  steps.some((step) => step.kind === "runner" || isNamedAsTests(step));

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
  const wanted = all.filter((step) =>
    step.kind === "runner" ? !picked || runs(step, picked) : step.kind !== "check" && step.kind !== "fan-out",
  );
  const testRuns = testRunsOf(wanted, place);
  const used = new Set(testRuns.flatMap((run) => [...run.before, ...run.steps]));
  const leftOut = all.flatMap((step) =>
    !used.has(step) ? step.text : step.kind === "runner" ? step.call.dropped : [],
  );
  return {
    place,
    steps: all.filter((step) => used.has(step)),
    runs: testRuns,
    leftOut: [...new Set(leftOut)],
  };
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
