import { expect, test } from "vitest";
import { createForecaster } from "../../src/judge/schedule/forecast.ts";

test("the time left has the open trials at their pace, and what is left to swap at its own", () => {
  let now = 0;
  const { add, noteTrial, noteDeferred, forecast } = createForecaster(() => now);
  const unit = { ms: 100, tests: [{ ms: 85 }] };
  for (let at = 0; at < 20; at++) add({ isDecided: at < 10, held: 0, results: [], todo: new Map([[unit]]) });
  expect(forecast()).toBeUndefined();
  for (let at = 0; at < 10; at++) {
    now += 100;
    noteTrial(unit, 100, at % 2 === 0);
  }
  expect(forecast()).toMatchObject({ seconds: expect.closeTo(1), mutants: 10 });
  noteDeferred(30_000);
  expect(forecast()).toMatchObject({ seconds: expect.closeTo(31), mutants: 11 });
});
