import { failuresOf, type UnitResult } from "../workers/result.ts";

export function probesHit({ reply }: UnitResult): number[] {
  const recording = reply?.recording;
  return recording ? [...recording.probes, ...recording.tests.flatMap(({ probes }) => probes)] : [];
}

const failingIn = (run: UnitResult): string =>
  failuresOf(run)
    .map(({ test }) => test)
    .sort()
    .join();

/** Whether a run that skipped idle time gave the same results as one in real time, and reached the same code. */
export function behavesAlike(
  skipping: UnitResult,
  real: UnitResult,
  counts: (probe: number) => boolean,
): boolean {
  const reached = new Set(probesHit(skipping).filter(counts));
  const reachedInRealTime = new Set(probesHit(real).filter(counts));
  return (
    failingIn(skipping) === failingIn(real) &&
    !skipping.reply?.needsRealTime &&
    reached.size === reachedInRealTime.size &&
    [...reached].every((probe) => reachedInRealTime.has(probe))
  );
}

/** Values may depend on the clock, so infection probes can differ. Any test may hit those that only `other` did. */
export function withHitsOf(other: UnitResult, run: UnitResult): UnitResult {
  const { reply, ms } = run;
  if (!reply?.recording) return run;
  const own = new Set(probesHit(run));
  const probes = [...reply.recording.probes, ...new Set(probesHit(other).filter((probe) => !own.has(probe)))];
  return { ms, reply: { ...reply, recording: { ...reply.recording, probes } } };
}
