// Tells a loop that never ends from one that is only longer. No count of iterations can do that alone.
// The swap engine writes the text of this file into guarded sources, so it must not import anything else.
import { type LoopSample, loopStride } from "./names.ts";

/** Guards pass no values before this many iterations, since reading one may call a getter. */
export const operandsFrom = 32 * loopStride;

const baselineFactor = 100;
const leastIterations = 128 * loopStride;
/** Processor time for one pass of a loop that is seen to get nowhere, and of one of which less is known. */
const patienceMs = { futile: 50, unclear: 1500 };
/** A loop whose compared numbers stand still may add to a string or a list, but only this much. */
const patienceMb = 96;

interface Pass {
  startMs: number;
  startMb: number;
  previous?: LoopSample;
  /** The samples from the last two times that the count doubled. */
  older?: LoopSample;
  newer?: LoopSample;
  /** For how many samples in a row it has done nothing but move away from its bounds. */
  movedAway: number;
}

// A browser has no `process`, and brings its own clock.
const cpuUsage = globalThis.process?.cpuUsage;

/** A busy machine does not make this run faster than the loop does. */
export function processorMs(): number {
  const { user, system } = cpuUsage();
  return (user + system) / 1000;
}

const same = (a: unknown[], b: unknown[]): boolean => a.every((value, index) => Object.is(value, b[index]));

function pairsOf({ operands }: LoopSample): unknown[][] {
  return Array.from({ length: Math.ceil(operands.length / 2) }, (_, at) =>
    operands.slice(2 * at, 2 * at + 2),
  );
}

function gapOf([left, right]: unknown[] = []): number {
  const numeric = [left, right].every((side) => typeof side === "number" || typeof side === "bigint");
  return numeric ? Math.abs(Number(left) - Number(right)) : Number.NaN;
}

function closesIn(before: LoopSample, now: LoopSample): boolean {
  const earlier = pairsOf(before);
  return pairsOf(now).some((pair, index) => gapOf(pair) < gapOf(earlier[index]));
}

function repeats(before: LoopSample, now: LoopSample): boolean {
  return same(now.operands, before.operands) && same(now.variables, before.variables);
}

/** When both sides move, as in a queue that grows while it is read, either may yet catch up. */
function movesAway(before: LoopSample, now: LoopSample): boolean {
  const earlier = pairsOf(before);
  const leavesBound = (pair: unknown[], was: unknown[] = []): boolean =>
    same(pair, was) || (gapOf(pair) > gapOf(was) && pair.some((side, index) => side === was[index]));
  return (
    same(now.variables, before.variables) && pairsOf(now).every((pair, at) => leavesBound(pair, earlier[at]))
  );
}

const comparesNumbers = (now: LoopSample): boolean => pairsOf(now).some((pair) => !Number.isNaN(gapOf(pair)));

function standsStill({ older, newer }: Pass, now: LoopSample): boolean {
  return comparesNumbers(now) && [older, newer].every((then) => then && same(now.operands, then.operands));
}

function isFutile({ newer, movedAway }: Pass, now: LoopSample, iterations: number): boolean {
  if (!comparesNumbers(now)) return false;
  return movedAway * loopStride >= iterations / 2 || (newer !== undefined && repeats(newer, now));
}

/**
 * One pass of a loop is endless when it has made far more iterations than at the baseline, none of the comparisons
 * that could end it has come closer to doing so, and it has had its time or its memory.
 */
export function endlessLoopCheck(
  baseline: Record<number, number>,
  nowMs: () => number = processorMs,
  nowMb: () => number = () => 0,
): (id: number, iterations: number, sample: LoopSample) => boolean {
  const passes = new Map<number, Pass>();
  let found = false;

  function isEndless(pass: Pass, id: number, iterations: number, now: LoopSample): boolean {
    if (iterations < Math.max(leastIterations, baselineFactor * (baseline[id] ?? 0))) return false;
    if (!pass.older || closesIn(pass.older, now)) return false;
    if (standsStill(pass, now) && nowMb() - pass.startMb >= patienceMb) return true;
    return nowMs() - pass.startMs >= patienceMs[isFutile(pass, now, iterations) ? "futile" : "unclear"];
  }

  return (id, iterations, now) => {
    // The code may catch what ends one loop, so from then on every loop is ended.
    if (found) return true;
    if (iterations === operandsFrom) passes.set(id, { startMs: nowMs(), startMb: nowMb(), movedAway: 0 });
    const pass = passes.get(id);
    if (!pass || iterations < operandsFrom) return false;
    pass.movedAway = pass.previous && movesAway(pass.previous, now) ? pass.movedAway + 1 : 0;
    pass.previous = now;
    found = isEndless(pass, id, iterations, now);
    if (Number.isInteger(Math.log2(iterations))) [pass.older, pass.newer] = [pass.newer, now];
    return found;
  };
}
