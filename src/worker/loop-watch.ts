import { loopStride } from "./probe-target.ts";

/** Guards pass no operands before this many iterations, since reading one may call a getter. */
export const operandsFrom = 32 * loopStride;

const baselineFactor = 100;
const floorWithGaps = 128 * loopStride;
const floorWithoutGaps = 2048 * loopStride;

function gapsOf(operands: unknown[]): number[] {
  const gaps: number[] = [];
  for (let index = 0; index < operands.length; index += 2) {
    const [left, right] = [operands[index], operands[index + 1]];
    const numeric = [left, right].every((side) => typeof side === "number" || typeof side === "bigint");
    gaps.push(numeric ? Math.abs(Number(left) - Number(right)) : Number.NaN);
  }
  return gaps;
}

/**
 * Tells a loop that never ends from one that is only longer. One pass of a loop is endless when it has run far
 * longer than at the baseline, and none of the comparisons that could end it has come closer to doing so.
 * The gaps between their sides are sampled each time the count doubles.
 */
export function endlessLoopCheck(
  baseline: Record<number, number>,
): (id: number, iterations: number, operands: unknown[]) => boolean {
  const earlier = new Map<number, number[]>();
  let found = false;
  return (id, iterations, operands) => {
    // The code may catch what ends one loop, so from then on every loop is ended.
    if (found) return true;
    if (iterations < operandsFrom || !Number.isInteger(Math.log2(iterations))) return false;
    const [before, now] = [earlier.get(id) ?? [], gapsOf(operands)];
    earlier.set(id, now);
    const floor = now.some((gap) => !Number.isNaN(gap)) ? floorWithGaps : floorWithoutGaps;
    if (iterations < Math.max(floor, baselineFactor * (baseline[id] ?? 0))) return false;
    found = !now.some((gap, index) => gap < (before[index] ?? Number.NaN));
    return found;
  };
}
