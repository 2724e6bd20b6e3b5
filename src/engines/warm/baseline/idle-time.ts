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
export function behavesAlike(skipping: UnitResult, real: UnitResult): boolean {
  const [reached, reachedInRealTime] = [new Set(probesHit(skipping)), new Set(probesHit(real))];
  return (
    failingIn(skipping) === failingIn(real) &&
    reached.size === reachedInRealTime.size &&
    [...reached].every((probe) => reachedInRealTime.has(probe))
  );
}
