import type { Mutant } from "../model/mutant.ts";
import { compareText } from "../util/collections.ts";
import type { Stage } from "./stages.ts";
import { settleUntested, type Testing, testStage } from "./test-stage.ts";
import { type TimeLimit, wavesOf } from "./time-limit.ts";

/** Takes the mutants through all the stages a few at a time, so that they get their verdicts nearly in their order. */
export async function testInWaves(
  stages: Stage[],
  mutants: Mutant[],
  testingOf: (some: Mutant[]) => Testing,
  limit: TimeLimit,
): Promise<void> {
  const { cache } = testingOf([]);
  const known = stages.flatMap(({ suite }) => (suite && cache?.suite(suite)) ?? []);
  let open: Stage | undefined;
  for (const wave of wavesOf(mutants, limit.msLeft, (mutant) => known.some(({ has }) => has(mutant)))) {
    // The type checker is fastest file by file.
    const inFiles = wave.mutants.toSorted((a, b) => compareText(a.file, b.file));
    const [testing, members] = [testingOf(inFiles), new Set(inFiles)];
    const began = performance.now();
    let baselineMs = 0;
    for (const stage of stages) {
      const own = stage.mutants.filter((mutant) => members.has(mutant) && testing.tally.open.has(mutant));
      if (own.length === 0) continue;
      // Stages share the sandboxes, so only one can be open.
      if (open !== stage) await open?.close();
      open = stage;
      await testStage(
        {
          ...stage,
          mutants: own,
          async open(_, savedUnits) {
            const before = performance.now();
            return stage
              .open(undefined, savedUnits)
              .finally(() => (baselineMs += performance.now() - before));
          },
        },
        testing,
      );
    }
    await settleUntested(testing, inFiles);
    wave.took(performance.now() - began - (stages.length === 1 ? baselineMs : 0));
  }
  await open?.close();
}
