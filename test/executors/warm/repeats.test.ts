import fc from "fast-check";
import { expect, test } from "vitest";
import { repeats } from "../../../src/executors/warm/repeats.ts";
import { fakeClock } from "../../judge/scripted.ts";

test("a run is repeated until the time is up, but at least and at most as often as the budget says", () => {
  const upTo = (max) => fc.integer({ min: 1, max });
  fc.assert(
    fc.property(upTo(5), upTo(20), upTo(40), upTo(10), (least, more, withinMs, runMs) => {
      const clock = fakeClock();
      let runs = 0;
      for (const _ of repeats(clock, { least, most: least + more, withinMs })) {
        expect(++runs).toBeLessThan(100);
        clock.time += runMs;
      }
      expect(runs).toBe(Math.min(least + more, Math.max(least, Math.ceil(withinMs / runMs))));
    }),
    { seed: 1 },
  );
});
