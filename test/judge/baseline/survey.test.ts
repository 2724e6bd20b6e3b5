import { expect, test } from "vitest";
import { survey } from "../../../src/judge/baseline/survey.ts";
import { endedEarly, replied, scriptedSetup, times } from "../scripted.ts";

async function surveyOf(script, units = ["a", "b", "c"]) {
  const setup = scriptedSetup(script);
  return { ...setup, ...(await survey(setup, setup.workers, units)) };
}

test("each unit runs once, and the progress counts up to all of them", async () => {
  const requests = [];
  const { surveyed, progress } = await surveyOf(
    { workers: 2, run: ({ request }) => void requests.push(request) },
    ["c", "b", "a"],
  );
  expect(surveyed.map(({ id }) => id)).toEqual(["a", "b", "c"]);
  expect(requests).toEqual(
    ["c", "b", "a"].map((unit) => ({
      unit,
      ignore: [],
      record: ["src/a.ts"],
      skipIdle: true,
      overhears: true,
    })),
  );
  expect(progress).toEqual(["0/3", "1/3", "2/3", "3/3"]);
});

test("a unit runs again if it uses a port or leaves a file", async () => {
  const results = {
    a: { ...replied(), services: [{ kind: "port", name: "1" }] },
    b: replied({ files: { left: { log: "1" } } }),
  };
  const { calls } = await surveyOf({ run: ({ unit }) => results[unit] });
  expect(calls).toEqual([...times(2, "probed a"), ...times(2, "probed b"), "probed c"]);
});

test("a worker that is shut out of a service leaves that unit to the first, and soon all others too", async () => {
  const setup = scriptedSetup({ workers: 2 });
  const { run } = setup.workers[1];
  setup.workers[1].run = async (...args) => ({ ...(await run(...args)), wasShutOut: true });
  const units = [..."abcdefgh"];
  const { surveyed } = await survey(setup, setup.workers, units);
  expect([surveyed.map(({ id }) => id), setup.calls.filter((call) => call.startsWith("1:")).length]).toEqual([
    units,
    2,
  ]);
});

test("a fault of a worker ends the survey", async () => {
  const { calls, error } = await surveyOf({ run: () => endedEarly("error", "Bad."), onProgress: undefined });
  expect([calls, error]).toEqual([["probed a"], "Bad."]);
});

const waiting = (extra) => replied({ skippedMs: 500, ...extra });

test.each([
  ["passes when it is skipped", waiting(), replied(), [true], true],
  ["fails only when it is skipped", waiting({ failing: ["x"] }), replied(), [true, false], false],
  ["fails either way", waiting({ failing: ["x"] }), replied({ failing: ["x"] }), [true, false], true],
  [
    "meets another clock once it is skipped",
    waiting({ needs: "real-time" }),
    replied(),
    [true, false],
    false,
  ],
])("idle time, for a unit that %s", async (_, skipping, real, runs, skipIdle) => {
  const skips = [];
  const run = ({ request }) => (skips.push(request.skipIdle), request.skipIdle ? skipping : real);
  const { surveyed } = await surveyOf({ run }, ["a"]);
  expect([skips, surveyed[0].skipIdle]).toEqual([runs, skipIdle]);
});

test("--real-time never skips idle time", async () => {
  const skips = [];
  await surveyOf({ realTime: true, run: ({ request }) => void skips.push(request.skipIdle) }, ["a"]);
  expect(skips).toEqual([false]);
});
