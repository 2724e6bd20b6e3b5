import { notRepeatableError } from "../../executors/services.ts";
import { type PlainRun, redBaseline } from "../../executors/swap/step.ts";
import { failuresOf } from "../../executors/warm/result.ts";
import { testOf } from "../../runtime/core/test-id.ts";
import { baselineError, isBaselineError } from "../../util/errors.ts";
import { withApartUnits } from "./apart.ts";
import { diagnose, type Diagnosis, healthy, isFailing, isTroubled, passedOnService } from "./diagnose.ts";
import { factsOf, hasTestsToRun, upsetByLoad, type WarmFacts } from "./facts.ts";
import { endIfRed, excuseRed } from "./red-run.ts";
import { type BaselineSetup, stopWorkers } from "./setup.ts";
import { type Started, startWorkers, type Warmed, WarmUnavailable, warmUp } from "./warm-up.ts";

export interface WarmBaseline {
  facts: WarmFacts;
  /** Undefined when none was needed. It has failed only if failing tests are being skipped. */
  plain?: PlainRun;
}

/** Whether the survey leaves a question that only the project's own test command can answer. */
function needsPlainRun(
  { suite }: BaselineSetup,
  { units, surveyed, leftOut, restored, plainMayFail, isCutShort }: Warmed,
): boolean {
  const replies = surveyed.map(({ run }) => run.reply);
  const hasNeverWarm = units.some(({ needsSwap }) => needsSwap !== undefined);
  const isUnseen = hasNeverWarm || replies.some((reply) => !reply?.inputs);
  const leavesFiles =
    units.length > 1 && replies.some((reply) => Object.keys(reply?.files?.left ?? {}).length > 0);
  return (
    // Are the tests red, or do they fail only in a worker?
    isCutShort ||
    // Do the types of the tests hold?
    replies.some((reply) => reply?.recording?.waivesTypeErrors) ||
    // Do tests that no worker runs load a build?
    (hasNeverWarm && !!suite.builds?.length) ||
    // Do the test files pass together? A job that leaves some out does not ask that.
    (leftOut + restored.length === 0 && (isUnseen || plainMayFail || leavesFiles))
  );
}

async function plainRunAlone(setup: BaselineSetup): Promise<PlainRun> {
  await stopWorkers(setup, setup.workers);
  return setup.runPlain();
}

async function diagnoseAll(setup: BaselineSetup, warmed: Warmed): Promise<Diagnosis[]> {
  const { log } = setup;
  const diagnoses: Diagnosis[] = [];
  for (const each of warmed.surveyed) {
    if (isTroubled(each)) {
      const failures = [each.run, each.again].map((run) => run && failuresOf(run));
      log.debug(`${each.id} at the baseline: ${JSON.stringify(failures)}`);
    }
    diagnoses.push(isTroubled(each) ? await diagnose(setup, each) : healthy(each));
  }
  for (const { file, name } of diagnoses.flatMap(upsetByLoad).map(testOf)) {
    log.warn(
      `${file} > ${name} may be flaky: it failed once without any mutant. It kills only by failing repeatedly.`,
    );
  }
  return withApartUnits(setup, warmed, diagnoses);
}

function withTests({ suite }: BaselineSetup, baseline: WarmBaseline): WarmBaseline {
  const { facts, plain } = baseline;
  if (hasTestsToRun(facts) || facts.leftOut > 0) return baseline;
  if (plain?.passed !== false)
    throw new WarmUnavailable("the test files declare no test that the warm engine can run by itself");
  throw baselineError(`Every test fails without any mutant.\n\n${redBaseline(suite, plain.output).message}`);
}

/**
 * Surveys the units that can reach a target, and tries again alone whatever fails. Only the project's own test command
 * can say that the tests are red, so a lasting failure is put to that. Throws a baseline error, or `WarmUnavailable`.
 */
export async function warmBaseline(setup: BaselineSetup): Promise<WarmBaseline> {
  const plain = setup.job ? undefined : await setup.runPlain();
  const started = await startWorkers(setup);
  const green = plain && (await endIfRed(setup, plain, { ...started, surveyed: [] }));
  await setup.afterStart?.(started);
  const warmed = await warmUp(setup, started, !plain);
  return afterSurvey(setup, { started, warmed, plain, green }).catch((error: unknown) => {
    const spoilt = warmed.surveyed.find((each) => passedOnService(each) && isTroubled(each));
    if (!spoilt?.again || !isBaselineError(error)) throw error;
    throw notRepeatableError(
      setup,
      spoilt.run.services ?? [],
      `${spoilt.id}: ${failuresOf(spoilt.again)[0]?.message}`,
    );
  });
}

interface SoFar {
  started: Started;
  warmed: Warmed;
  plain?: PlainRun;
  /** As in `RedRun`. */
  green?: PlainRun;
}

async function afterSurvey(
  setup: BaselineSetup,
  { started, warmed, plain, green }: SoFar,
): Promise<WarmBaseline> {
  if (!plain && needsPlainRun(setup, warmed)) {
    plain = await plainRunAlone(setup);
    await setup.workers[0].start({ all: setup.texts.instrumented });
    green = await endIfRed(setup, plain, warmed);
    if (warmed.isCutShort)
      warmed = await warmUp(setup, { ...started, ...(await startWorkers(setup, started.workers)) });
  }

  const diagnoses = await diagnoseAll(setup, warmed);
  const failsWarm = diagnoses.some(({ always }) => isFailing(always));
  if (failsWarm && !plain) plain = await plainRunAlone(setup);
  const skipFailing = plain?.passed === false && failsWarm && setup.skipFailingTests;
  const facts = factsOf(warmed, diagnoses, skipFailing);
  if (!plain || plain.passed || skipFailing) return withTests(setup, { facts, plain });

  const excused = await excuseRed(setup, facts, { red: plain, green, failsWarm });
  const flaky = new Set([...facts.flaky, ...excused.flaky]);
  return withTests(setup, { facts: { ...facts, flaky }, plain: excused.plain });
}
