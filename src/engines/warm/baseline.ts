import { setTimeout as sleep } from "node:timers/promises";
import type { Suite } from "../../model/suite.ts";
import { baselineError } from "../../util/errors.ts";
import type { Log } from "../../util/log.ts";
import type { StartupReply } from "../../worker/protocol.ts";
import { testOf } from "../../worker/test-id.ts";
import { failingTests } from "../command-output.ts";
import type { Pool } from "../pool.ts";
import { type PlainRun, redBaseline, runPlain } from "../swap/step.ts";
import { diagnose, type Diagnosis, isTroubled } from "./diagnose.ts";
import { failuresOf, type Profile, profileOf, replyOf } from "./profile.ts";
import { survey, type Surveyed } from "./survey.ts";
import type { Texts } from "./texts.ts";
import type { Worker } from "./worker.ts";

/** What the warm runs without any mutant have shown. */
export interface WarmFacts {
  profiles: Profile[];
  startup: StartupReply;
  /** Test ids. More flaky tests may be found later. */
  flaky: Set<string>;
  skipped: Set<string>;
  /** Files that the tests run a build of. */
  staleFiles: Set<string>;
  /** Why mutants must be tested one at a time, when they must. */
  serial?: string;
}

export interface WarmBaseline extends WarmFacts {
  plain: PlainRun;
}

/** Work for the time in which only the plain run is left. What it learns stands only if that run passes. */
export interface Meanwhile {
  start(facts: WarmFacts, plainRun: Promise<unknown>): Promise<void>;
  discard(): void;
}

type Warmed = { surveyed: Surveyed[]; startup: StartupReply } | { unavailable: string };

const plainRetries = 2;
/** More load can fail a timed test in the plain run. Repeating that run costs more than a short head start gains. */
const quietMs = 3000;

async function warmUp(pool: Pool, workers: Worker[], texts: Texts): Promise<Warmed> {
  const replies = await pool.all(workers.map((worker) => worker.start({ all: texts.probed })));
  const refusal = replies.find((reply) => "unavailable" in reply);
  if (refusal) return refusal;
  const units = [
    ...new Set(replies.flatMap((reply) => ("units" in reply ? reply.units.map(({ id }) => id) : []))),
  ];
  const surveyed = await survey(pool, workers, units, texts);
  for (const { outcome } of surveyed.map(({ probed }) => probed)) {
    if ("ended" in outcome && outcome.ended === "error") return { unavailable: outcome.message };
  }
  const startups = (await pool.all(workers.map((worker) => worker.startup()))).filter(
    (each) => each !== undefined,
  );
  const startup: StartupReply = {
    probes: startups.flatMap(({ probes }) => probes),
    inputs: [...new Set(startups.flatMap(({ inputs }) => inputs))],
    configFiles: [...new Set(startups.flatMap(({ configFiles }) => configFiles))],
    startedProcess: startups.some(({ startedProcess }) => startedProcess),
    shared: startups.find(({ shared }) => shared)?.shared,
  };
  if (startup.startedProcess)
    return { unavailable: "the config or global set-up starts a process of its own" };
  return { surveyed, startup };
}

/** A port or path that both runs of a unit used is fixed, so other workers would use it too. */
function sharedBy({ id, probed, guarded }: Surveyed): string | undefined {
  const [first, second] = [probed, guarded].map((run) => replyOf(run)?.recording?.shared ?? []);
  const what = first?.find((each) => second?.includes(each));
  return what && `${id} uses ${what}`;
}

const mayBeFlaky = (unit: Profile): boolean =>
  unit.nondeterministic || unit.tests.some(({ nondeterministic }) => nondeterministic);

function factsOf(startup: StartupReply, profiles: Profile[]): WarmFacts {
  return { profiles, startup, flaky: new Set(), skipped: new Set(), staleFiles: new Set() };
}

/** Undefined unless there are tests, and all passed twice and share nothing with other copies. */
function untroubledFacts(warmed: Warmed): WarmFacts | undefined {
  if ("unavailable" in warmed) return undefined;
  const { surveyed, startup } = warmed;
  if (startup.shared || surveyed.some((each) => isTroubled(each) || sharedBy(each))) return undefined;
  const profiles = surveyed.map(({ id, probed, guarded }) => profileOf(id, probed, guarded));
  return profiles.some(({ tests }) => tests.length > 0) ? factsOf(startup, profiles) : undefined;
}

/**
 * Runs the project's own test command once, which alone says whether the tests pass, and surveys them warm.
 * Where there are cores for it, both happen at once; whatever fails is then tried again alone.
 */
export async function warmBaseline(
  pool: Pool,
  suite: Suite,
  workers: Worker[],
  texts: Texts,
  meanwhile: Meanwhile,
): Promise<WarmBaseline | { unavailable: string }> {
  const { options } = pool.context;
  const [first, ...others] = workers as [Worker, ...Worker[]];
  const together = options.concurrency > 1 && !options.inPlace;
  const plainRun = async (): Promise<PlainRun> =>
    runPlain(pool.context, suite, await pool.sandbox(together ? workers.length : 0));
  const stop = (some: Worker[]): Promise<void[]> => pool.all(some.map((worker) => worker.stop()));

  const plainFirst = plainRun();
  const warming = (together ? Promise.resolve() : plainFirst).then(() => warmUp(pool, workers, texts));
  const early = warming.then(async (warmed) => {
    const facts = untroubledFacts(warmed);
    if (!facts || !together) return facts;
    if (facts.profiles.some(mayBeFlaky))
      await Promise.race([plainFirst, sleep(quietMs, undefined, { ref: false })]);
    await meanwhile.start(facts, plainFirst);
    return facts;
  });
  await pool.all<unknown>([plainFirst, early]);
  let [plain, warmed] = [await plainFirst, await warming];
  const facts = await early;
  if (facts && plain.passed) return { ...facts, plain };
  meanwhile.discard();

  let serial: string | undefined;
  if ("unavailable" in warmed && together && /EADDRINUSE|EEXIST|EBUSY/.test(warmed.unavailable)) {
    serial = `the global set-up cannot run twice at once (${warmed.unavailable})`;
    await stop(workers);
    warmed = await warmUp(pool, [first], texts);
  }
  if ("unavailable" in warmed) return warmed;

  const { surveyed, startup } = warmed;
  serial ??= startup.shared
    ? `the global set-up uses ${startup.shared}`
    : surveyed.map(sharedBy).find(Boolean);
  if (serial) await stop(others);
  const baseline: WarmBaseline = { ...factsOf(startup, []), plain, serial };

  const failing = new Map<Profile, string[]>();
  for (const each of surveyed) {
    const diagnosis = isTroubled(each) ? await diagnose(first, texts, each) : undefined;
    baseline.profiles.push(diagnosis?.profile ?? profileOf(each.id, each.probed, each.guarded));
    if (!diagnosis) continue;
    pool.context.log.debug(
      `${each.id} at the baseline: ${JSON.stringify([each.probed, each.guarded].map(failuresOf))}`,
    );
    for (const test of diagnosis.flaky) baseline.flaky.add(test);
    for (const file of diagnosis.staleFiles) baseline.staleFiles.add(file);
    if (diagnosis.failing.length > 0) failing.set(diagnosis.profile, diagnosis.failing);
    if (diagnosis.once.length > 0) failedOnce(baseline, diagnosis, pool.context.log);
  }
  if (baseline.profiles.some(({ mode }) => mode === "fresh")) for (const worker of workers) worker.renew();

  if (!plain.passed && failing.size > 0 && options.skipFailingTests) {
    for (const [profile, tests] of failing) skip(baseline, profile, tests);
  } else {
    if (!plain.passed) baseline.plain = plain = await explainRed(baseline, failing.size > 0);
    for (const profile of failing.keys()) profile.mode = "swap";
  }
  const counted = baseline.profiles.filter(({ mode }) => mode !== "skipped").flatMap(({ tests }) => tests);
  if (counted.every(({ id }) => baseline.skipped.has(id))) {
    if (plain.passed) return { unavailable: "it ran none of the tests" };
    throw baselineError(
      `Every test fails without any mutant.\n\n${redBaseline(suite, plain.output).message}`,
    );
  }
  return baseline;

  /** A red plain run stands, unless it was a known flaky test, or passes when it is tried again alone. */
  async function explainRed({ flaky, profiles }: WarmBaseline, failsWarmToo: boolean): Promise<PlainRun> {
    const named = failingTests(plain.output, suite.dir);
    const ids = profiles.flatMap(({ tests }) => tests.map(({ id }) => id));
    const culprits = ids.filter((id) =>
      named.some(({ file, name }) => file === testOf(id).file && name === testOf(id).name),
    );
    if (named.length > 0 && culprits.filter((id) => flaky.has(id)).length >= named.length)
      return { ...plain, passed: true };

    await stop(workers);
    for (let tries = failsWarmToo && !baseline.serial ? 0 : plainRetries; tries > 0; tries--) {
      const again = await plainRun();
      if (!again.passed) continue;
      if (!baseline.serial) for (const id of culprits) flaky.add(id);
      return again;
    }
    throw redBaseline(suite, plain.output);
  }
}

/**
 * A test that waits on a clock can miss its moment on a busy machine. Any other that fails only in company shares
 * something with the other copies which no hook has seen.
 */
function failedOnce(baseline: WarmBaseline, { profile, once }: Diagnosis, log: Log): void {
  const timed = profile.tests.filter(({ id, nondeterministic }) => nondeterministic && once.includes(id));
  if (profile.blind || timed.length < new Set(once).size) {
    baseline.serial ??= `${profile.id} passes alone but failed beside other copies`;
  }
  for (const { file, name } of timed.map(({ id }) => testOf(id))) {
    log.warn(
      `${file} > ${name} may be flaky: it failed once without any mutant. It kills only by failing repeatedly.`,
    );
  }
}

function skip({ skipped }: WarmBaseline, profile: Profile, tests: string[]): void {
  if (tests.includes("")) profile.mode = "skipped";
  for (const test of tests) skipped.add(test || `${profile.id}\0(the whole file)\0${0}`);
}
