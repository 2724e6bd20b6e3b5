import { expect, test } from "vitest";
import { survey } from "../../../../src/engines/warm/baseline/survey.ts";
import { endedEarly, replied, scriptedSetup } from "../scripted.ts";

async function surveyOf(script, units = ["a", "b", "c"], interrupt = undefined) {
  const setup = scriptedSetup(script);
  return { ...setup, ...(await survey(setup, setup.workers, units, interrupt)) };
}

test("each unit runs twice on one worker, and the progress counts up to all of them", async () => {
  const requests = [];
  const run = ({ request, text }) => (requests.push(request), replied({ ms: text === "probed" ? 1 : 2 }));
  const { calls, surveyed, progress, failedRuns } = await surveyOf({ workers: 2, run }, ["c", "b", "a"]);
  expect(calls.filter((call) => call.startsWith("0"))).toEqual([
    "0: probed c",
    "0: probed a",
    "0: guarded c",
    "0: guarded a",
  ]);
  expect(surveyed.map(({ id, probed, guarded }) => [id, probed.ms, guarded.ms])).toEqual([
    ["a", 1, 2],
    ["b", 1, 2],
    ["c", 1, 2],
  ]);
  expect(requests[0]).toEqual({ unit: "c", ignore: [], record: ["src/a.ts"] });
  expect(progress).toEqual(["0/3", "1/3", "2/3", "3/3"]);
  expect(failedRuns.size).toBe(0);
});

test.each([replied({ contaminated: "state" }), endedEarly("died")])(
  "a unit that ends its process goes last, and those before it run again: %#",
  async (result) => {
    const { calls, progress } = await surveyOf({ run: ({ unit }) => (unit === "b" ? result : replied()) });
    expect(calls).toEqual([
      "probed a",
      "probed b",
      "probed c",
      "probed a",
      "guarded a",
      "guarded c",
      "guarded b",
    ]);
    expect(progress.at(-1)).toBe("3/3");
  },
);

test("a fault of a worker ends the survey", async () => {
  const { calls, error } = await surveyOf({ run: () => endedEarly("error", "Bad."), onProgress: undefined });
  expect([calls, error]).toEqual([["probed a"], "Bad."]);
});

test.each([
  ["probed", 2],
  ["guarded", 5],
])("an interruption in a %s run drops that run, and keeps earlier failures", async (when, runs) => {
  const interrupt = new AbortController();
  function run({ unit, text }) {
    if (unit === "b" && text === when) return (interrupt.abort(), endedEarly("died"));
    return replied({ failing: unit === "a" ? ["x"] : [] });
  }
  const { calls, failedRuns, surveyed } = await surveyOf({ run }, ["a", "b", "c"], interrupt.signal);
  expect(calls).toHaveLength(runs);
  expect([...failedRuns.keys()]).toEqual(["a"]);
  expect(surveyed.map(({ id }) => id)).not.toContain("b");
});

test.each([
  ["changed", ["probed a", "probed b", "renew", "probed b", "probed a", "guarded a", "guarded b"]],
  ["unknown", ["probed a", "probed b", "guarded a", "guarded b"]],
])(
  "what a unit reaches is recorded in a new process only if retained state has changed: %s",
  async (state, calls) => {
    const run = ({ fresh }) => replied({ retained: fresh ? undefined : state });
    expect((await surveyOf({ run }, ["a", "b"])).calls).toEqual(calls);
  },
);
