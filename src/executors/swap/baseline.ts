import { distinctTests, type Test } from "../../model/result.ts";
import {
  distinctServices,
  isSameService,
  isShared,
  nameServices,
  remembers,
  type Service,
  servicesOfTwo,
} from "../../model/service.ts";
import type { Suite } from "../../model/suite.ts";
import { baselineError, usageError } from "../../util/errors.ts";
import { seconds } from "../../util/text.ts";
import { failingTests, lastLines, nameTests } from "../command-output.ts";
import { type Pool, workerCount } from "../pool.ts";
import { asksForWorker, canReset, notRepeatableError, resetServices } from "../services.ts";
import { FLAKY_FAILURES, type PlainRun, redBaseline, runPlain, type SwapBaseline } from "./step.ts";

export interface Conditions extends SwapBaseline {
  workers: number;
  flakyTests: Test[];
  services: Service[];
}

/** Tests that take longer than this are repeated less often to explain a failure. */
const QUICK_MS = 10_000;

/**
 * Runs the tests without any mutant: first alone, then just as the mutants will be run, in all sandboxes at once.
 * Further runs are made only to explain a failure.
 */
export async function swapBaseline(pool: Pool, suite: Suite): Promise<Conditions> {
  const { context } = pool;
  const asForMutants = { ...suite, command: suite.bailCommand };
  const atOnce = async (count: number, what: Suite): Promise<PlainRun[]> => {
    const sandboxes = await pool.all(Array.from({ length: count }, (_, index) => pool.sandbox(index)));
    return pool.all(sandboxes.map((sandbox) => runPlain(context, what, sandbox)));
  };

  let areApart = false;
  const first = await pool.sandbox(0);
  const alone = await pool.all([
    runPlain(context, suite, first, () => (areApart = asksForWorker(first, suite))),
  ]);
  // A reset may be for all workers at once.
  if (areApart && canReset(context) && alone[0]?.services.some(remembers))
    areApart = await resetServices(context, first);
  const repeats = alone.every((run) => run.durationMs < QUICK_MS) ? 4 : 2;
  while (!alone.some(passed) && alone.length <= repeats / 2) alone.push(...(await atOnce(1, suite)));
  if (!alone.some(passed)) throw redBaseline(suite, alone[0]?.output ?? "");

  const lasting = alone.flatMap((run) => run.services).filter((each) => remembers(each) && isShared(each));
  const isOnService = lasting.length > 0;
  let workers = isOnService && !areApart ? 1 : workerCount(context);
  const together = await atOnce(workers, asForMutants);
  const clash = together.find(failed);
  // With an id in its name, a port or a path is no longer the same for the last worker.
  const fixed = servicesOfTwo(alone[0]?.services, together.at(-1)?.services).filter(
    (each) => !remembers(each) && !givesWay(each, alone, together),
  );
  let flukes = alone.filter(failed);
  if (clash) {
    const again: PlainRun[] = [];
    while (again.length < repeats) again.push(...(await atOnce(1, asForMutants)));
    if (!again.some(passed))
      throw isOnService
        ? notRepeatableError(context.options, lasting, lastLines(clash.output, 150))
        : passesOnlyOnce(asForMutants, clash);
    flukes.push(...again.filter(failed));
    // A failure that does not come back in company may have been chance.
    if (flukes.length === 0 && (workers === 1 || (await atOnce(workers, asForMutants)).every(passed)))
      flukes = [clash];
    if (workers > 1) context.log.warn(whyOneAtATime(suite, clash));
    workers = 1;
  }

  if (fixed.length > 0 && workers > 1) {
    context.log.warn(
      `Every run of the tests uses ${nameServices(fixed)}, so mutants are tested one at a time.`,
    );
    workers = 1;
  }

  const named = flukes.flatMap((run) => failingTests(run.output, suite.dir));
  const flakyTests = distinctTests(named);
  if (flukes.length > 0) {
    context.log.warn(
      `The tests are flaky${flakyTests.length > 0 ? ` (${nameTests(flakyTests)})` : ""}: \`${suite.command}\` both ` +
        `failed and passed without any mutant. A mutant is killed only when it fails ${FLAKY_FAILURES} times in a row.`,
    );
  }

  const durations = [...alone, ...together].filter(passed).map((run) => run.durationMs);
  checkTimeLimit(pool, durations);
  return {
    durationMs: Math.max(...durations),
    flaky: flukes.length > 0,
    workers,
    flakyTests,
    isOnService,
    services: distinctServices(lasting),
  };
}

/** Whether a run that found this port taken has gone on to the next, as Vite's server does. */
function givesWay({ kind, name }: Service, alone: PlainRun[], together: PlainRun[]): boolean {
  const usesNext = ({ services }: PlainRun): boolean =>
    services.some((each) => isSameService(each, { kind, name: String(Number(name) + 1) }));
  return kind === "port" && together.some(usesNext) && !alone.some(usesNext);
}

const passed = (run: PlainRun): boolean => run.passed;
const failed = (run: PlainRun): boolean => !run.passed;

function whyOneAtATime(suite: Suite, clash: PlainRun): string {
  const clue = /^.*\b(EADDRINUSE|EEXIST|EBUSY|SQLITE_BUSY)\b.*/m.exec(clash.output)?.[0];
  const detail = clue ? lastLines(clue.trim(), 1) : nameTests(failingTests(clash.output, suite.dir));
  return (
    `The tests pass alone but failed when several copies ran at once${detail && ` (${detail})`}. ` +
    "They may share a port, a database or a path outside the project, so mutants are tested one at a time."
  );
}

function passesOnlyOnce(suite: Suite, failure: PlainRun): Error {
  return baselineError(
    `The tests passed once without any mutant, and then \`${suite.command}\` failed each time:\n\n` +
      `${lastLines(failure.output, 150)}\n\nMake them repeatable: they may leave something behind outside the project.`,
  );
}

/** Under a limit that the plain tests cannot meet, every mutant would count as detected. */
function checkTimeLimit({ context }: Pool, durations: number[]): void {
  const { execTimeout } = context.options;
  if (execTimeout === undefined || Math.max(...durations) < execTimeout * 1000) return;
  const advice =
    `The tests take up to ${seconds(Math.max(...durations))} without any mutant, and --exec-timeout is ` +
    `${execTimeout} s. Raise it, or leave it out to have it derived.`;
  if (Math.min(...durations) >= execTimeout * 1000) throw usageError(advice);
  context.log.warn(advice);
}
