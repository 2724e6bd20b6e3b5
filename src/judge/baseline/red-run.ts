// Decides whether a failed plain run stands. It does not if a flaky test caused it.
import { failingTests } from "../../executors/command-output.ts";
import { type PlainRun, redBaseline } from "../../executors/swap/step.ts";
import { repeats } from "../../executors/warm/repeats.ts";
import { failuresOf } from "../../executors/warm/result.ts";
import type { Test } from "../../model/result.ts";
import type { Failure } from "../../runtime/core/protocol.ts";
import { testOf } from "../../runtime/core/test-id.ts";
import { warmRuns } from "./diagnose.ts";
import type { WarmFacts } from "./facts.ts";
import { type BaselineSetup, stopWorkers } from "./setup.ts";
import { record } from "./survey.ts";
import { type Warmed, warmUnits } from "./warm-up.ts";

type SoFar = Pick<Warmed, "units" | "surveyed">;

const plainRetries = 2;

/** Repeats the plain run with nothing else running, until it passes. Throws when it never does. */
async function passAlone(setup: BaselineSetup, red: PlainRun): Promise<PlainRun> {
  await stopWorkers(setup, setup.workers);
  for (let tries = 0; tries < plainRetries; tries++) {
    const again = await setup.runPlain();
    if (again.passed) return again;
  }
  throw redBaseline(setup.suite, red.output);
}

/** The units in which the plain run most likely failed. A wrong guess costs time, and decides nothing. */
export function suspectsOf({ units, surveyed }: SoFar, named: Test[], output: string): string[] {
  const ids = warmUnits(units);
  const likely = new Set([
    ...ids.filter((id) => named.some(({ file }) => file !== "" && id.includes(file))),
    ...surveyed.filter(({ run }) => failuresOf(run).length > 0).map(({ id }) => id),
  ]);
  if (likely.size > 0) return [...likely];
  // Mocha has one unit for all its files, and node:test names a failing file only in its stack traces.
  if (units.length === 1 && named.length > 0) return ids;
  const mentioned = ids.filter((id) => output.includes(id));
  // Runners print their failures last.
  return mentioned.sort((a, b) => output.lastIndexOf(b) - output.lastIndexOf(a)).slice(0, 1);
}

/** Whether the plain run showed this failure too. Some reporters leave out a test's file and its suites. */
export function isInPlainRun({ test, message }: Failure, named: Test[], output: string): boolean {
  if (test === undefined) {
    const [firstLine] = message.trim().split("\n");
    return !!firstLine && output.includes(firstLine);
  }
  const { file, name } = testOf(test);
  return named.some((each) => [file, ""].includes(each.file) && ` > ${name}`.endsWith(` > ${each.name}`));
}

/** Whether one of the plain run's failures comes back in every repeat. */
async function failsAlone(setup: BaselineSetup, id: string, named: Test[], output: string): Promise<boolean> {
  const [worker] = setup.workers;
  let lasting: Failure[] | undefined;
  for (const _ of repeats(setup.clock, warmRuns)) {
    const failures = failuresOf(await record(worker, setup.texts.originals, { id, skipIdle: false }));
    lasting = failures.filter(
      (failure) =>
        isInPlainRun(failure, named, output) && (lasting?.some(({ test }) => test === failure.test) ?? true),
    );
    if (lasting.length === 0) return false;
  }
  return true;
}

/**
 * Throws as soon as it can show that the tests are red, without a survey of every unit.
 * If it had to repeat the plain run for that, it returns the run that passed.
 */
export async function endIfRed(
  setup: BaselineSetup,
  red: PlainRun,
  soFar: SoFar & Pick<Warmed, "workers">,
): Promise<PlainRun | undefined> {
  if (red.passed || setup.skipFailingTests) return undefined;
  const named = failingTests(red.output, setup.suite.dir);
  const suspects = suspectsOf(soFar, named, red.output);
  const green = suspects.length === 0 ? await passAlone(setup, red) : undefined;
  if (green) await setup.all(soFar.workers.map((worker) => worker.start({ all: setup.texts.instrumented })));
  for (const id of suspects) {
    if (await failsAlone(setup, id, named, red.output)) throw redBaseline(setup.suite, red.output);
  }
  return green;
}

/** What the whole baseline knows about a failed plain run. */
export interface RedRun {
  red: PlainRun;
  /** A repeat that has passed already. */
  green?: PlainRun;
  /** Whether some unit always fails in a worker too. */
  failsWarm: boolean;
}

/** Gives a plain run that counts as passed, and the tests that this shows to be flaky. Throws when the failure stands. */
export async function excuseRed(
  setup: BaselineSetup,
  { profiles, flaky }: WarmFacts,
  { red, green, failsWarm }: RedRun,
): Promise<{ plain: PlainRun; flaky: string[] }> {
  const named = failingTests(red.output, setup.suite.dir);
  const culprits = profiles
    .flatMap(({ tests }) => tests.map(({ id }) => id))
    .filter((id) => named.some(({ file, name }) => file === testOf(id).file && name === testOf(id).name));
  if (named.length > 0 && culprits.filter((id) => flaky.has(id)).length >= named.length) {
    return { plain: { ...red, passed: true }, flaky: [] };
  }
  if (failsWarm && !green) throw redBaseline(setup.suite, red.output);
  return { plain: green ?? (await passAlone(setup, red)), flaky: culprits };
}
