// Idle time is skipped only for a unit that behaves the same when it is not. Tests that wait often differ a little from
// one run to the next, and real time would cost every mutant dearly. So only a difference that repeats itself counts.
import { failuresOf, sitesIn, type UnitResult } from "../workers/result.ts";

export function probesHit({ reply }: UnitResult): number[] {
  const recording = reply?.recording;
  return recording ? [...recording.probes, ...recording.tests.flatMap(({ probes }) => probes)] : [];
}

/** Runs that skip go on until they have taken as long as the one in real time, within these bounds. */
const skippingRuns = { least: 3, most: 12 };

/** Whether something shows in at least this share of `some`, and in none of `others`. */
function showsOnlyIn<T>(some: T[][], others: T[][], share = 1): boolean {
  const elsewhere = new Set(others.flat());
  const sets = some.map((each) => new Set(each));
  return some
    .flat()
    .some(
      (item) => !elsewhere.has(item) && sets.filter((set) => set.has(item)).length >= share * sets.length,
    );
}

/** Any test may hit the probes that only `other` did, and a test that failed there may be flaky. */
function withLessonsOf(run: UnitResult, other: UnitResult): UnitResult {
  const { reply, ms } = run;
  if (!reply?.recording) return run;
  const own = new Set(probesHit(run));
  const probes = [...reply.recording.probes, ...new Set(probesHit(other).filter((probe) => !own.has(probe)))];
  const failed = sitesIn(other);
  const tests = reply.recording.tests.map((test) =>
    failed.includes(test.id) ? { ...test, nondeterministic: true } : test,
  );
  return { ms, reply: { ...reply, recording: { ...reply.recording, probes, tests } } };
}

/** The run with the fewest failures, and what the others add to it. */
function summed(runs: UnitResult[], more: UnitResult[] = []): UnitResult {
  const sorted = runs.toSorted((a, b) => failuresOf(a).length - failuresOf(b).length);
  return [...sorted, ...more].reduce(withLessonsOf);
}

/** Takes a unit's first run, which has skipped time. `run` makes another, and gives nothing once the survey is over. */
export async function chooseTiming(
  first: UnitResult,
  run: (skipIdle: boolean) => Promise<UnitResult | undefined>,
  counts: (probe: number) => boolean,
): Promise<{ skipIdle: boolean; probed: UnitResult } | undefined> {
  const skipping = [first];
  const real: UnitResult[] = [];
  const reachedIn = (each: UnitResult): number[] => probesHit(each).filter(counts);
  const totalMs = (runs: UnitResult[]): number => runs.reduce((sum, { ms }) => sum + ms, 0);
  const breaksTests = (): boolean => showsOnlyIn(skipping.map(sitesIn), real.map(sitesIn), 1 / 2);
  const differs = (): boolean =>
    showsOnlyIn(real.map(sitesIn), skipping.map(sitesIn)) ||
    showsOnlyIn(real.map(reachedIn), skipping.map(reachedIn)) ||
    showsOnlyIn(skipping.map(reachedIn), real.map(reachedIn));

  for (let skipIdle = false; ;) {
    const next = await run(skipIdle);
    if (!next) return undefined;
    (skipIdle ? skipping : real).push(next);
    if (skipping.some(({ reply }) => !reply || reply.needsRealTime)) break;
    if (!breaksTests() && !differs()) return { skipIdle: true, probed: summed(skipping, real) };
    const isCheap = skipping.length < skippingRuns.most && totalMs(skipping) < totalMs(real);
    skipIdle = skipping.length < skippingRuns.least || isCheap;
    if (real.length > 1 || (!skipIdle && breaksTests())) break;
  }
  return { skipIdle: false, probed: summed(real) };
}
