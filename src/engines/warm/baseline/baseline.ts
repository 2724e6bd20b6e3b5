import { baselineError } from "../../../util/errors.ts";
import { testOf } from "../../../worker/test-id.ts";
import { type PlainRun, redBaseline } from "../../swap/step.ts";
import { failuresOf } from "../workers/result.ts";
import { diagnose, type Diagnosis, healthy, isFailing, isTroubled } from "./diagnose.ts";
import { factsOf, hasTestsToRun, sharing, upsetByLoad, type WarmFacts } from "./facts.ts";
import { type FirstPass, firstPass, type HeadStart, mayEndRun } from "./first-pass.ts";
import { endIfRed, excuseRed } from "./red-run.ts";
import { type BaselineSetup, stopWorkers } from "./setup.ts";
import { type Warmed, WarmUnavailable, warmUpAgain } from "./warm-up.ts";

export interface WarmBaseline {
  /** The very object that the head start was given, if what that learnt stands. */
  facts: WarmFacts;
  /** It has failed only if failing tests are being skipped. */
  plain: PlainRun;
}

/** Makes the survey that the first pass could not. `serial` is set when only one worker can start. */
async function finishSurvey(
  setup: BaselineSetup,
  { workers: soFar }: FirstPass,
): Promise<{ warmed: Warmed; serial?: string }> {
  if (soFar.state === "warmed") return { warmed: soFar };
  if (soFar.state === "started") {
    const warmed = await warmUpAgain(setup, setup.workers);
    // A failure beside the plain run may be the only sign that the copies share something.
    const surveyed = warmed.surveyed.map((each) => ({ ...each, earlier: soFar.failedRuns.get(each.id) }));
    return { warmed: { ...warmed, surveyed } };
  }
  await stopWorkers(setup, setup.workers);
  const serial = `the global set-up cannot run twice at once (${soFar.reason})`;
  return { warmed: await warmUpAgain(setup, [setup.workers[0]]), serial };
}

async function diagnoseAll(setup: BaselineSetup, warmed: Warmed): Promise<Diagnosis[]> {
  const { workers, log } = setup;
  if (sharing(warmed)) await stopWorkers(setup, workers.slice(1));
  const diagnoses: Diagnosis[] = [];
  for (const each of warmed.surveyed) {
    if (isTroubled(each)) {
      log.debug(`${each.id} at the baseline: ${JSON.stringify([each.probed, each.guarded].map(failuresOf))}`);
    }
    diagnoses.push(isTroubled(each) ? await diagnose(setup, each) : healthy(each));
  }
  for (const { file, name } of diagnoses.flatMap(upsetByLoad).map(testOf)) {
    log.warn(
      `${file} > ${name} may be flaky: it failed once without any mutant. It kills only by failing repeatedly.`,
    );
  }
  if (diagnoses.some(({ needsFresh }) => needsFresh)) for (const worker of workers) worker.renew();
  return diagnoses;
}

function withTests({ suite }: BaselineSetup, baseline: WarmBaseline): WarmBaseline {
  const { facts, plain } = baseline;
  if (hasTestsToRun(facts)) return baseline;
  if (plain.passed)
    throw new WarmUnavailable("the test files declare no test that the warm engine can run by itself");
  throw baselineError(`Every test fails without any mutant.\n\n${redBaseline(suite, plain.output).message}`);
}

/**
 * Runs the project's own test command once, which alone says whether the tests pass, and surveys them warm.
 * Whatever fails is then tried again alone. Throws a baseline error, or `WarmUnavailable`.
 */
export async function warmBaseline(setup: BaselineSetup, headStart: HeadStart): Promise<WarmBaseline> {
  const first = await firstPass(setup, headStart);
  const { plain, workers } = first;
  if (first.facts && plain.passed) return { facts: first.facts, plain };
  const green =
    mayEndRun(setup, plain) && workers.state !== "refused"
      ? await endIfRed(setup, plain, workers)
      : undefined;

  const { warmed, serial } = await finishSurvey(setup, first);
  const diagnoses = await diagnoseAll(setup, warmed);
  const failsWarm = diagnoses.some(({ always }) => isFailing(always));
  const skipFailing = !plain.passed && failsWarm && setup.skipFailingTests;
  const found = factsOf(warmed, diagnoses, skipFailing);
  const facts = { ...found, serial: serial ?? found.serial };
  if (plain.passed || skipFailing) return withTests(setup, { facts, plain });

  const excused = await excuseRed(setup, facts, { red: plain, green, failsWarm });
  const flaky = new Set([...facts.flaky, ...excused.flaky]);
  return withTests(setup, { facts: { ...facts, flaky }, plain: excused.plain });
}
