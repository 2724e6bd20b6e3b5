import { expect, test } from "vitest";
import { survey } from "../../../../src/engines/warm/baseline/survey.ts";
import { endedEarly, inTurn, replied, scriptedSetup, times } from "../scripted.ts";

async function surveyOf(script, units = ["a", "b", "c"]) {
  const setup = scriptedSetup(script);
  return { ...setup, ...(await survey(setup, setup.workers, units)) };
}

test("each unit runs twice on one worker, and the progress counts up to all of them", async () => {
  const requests = [];
  const run = ({ request, text }) => (requests.push(request), replied({ ms: text === "probed" ? 1 : 2 }));
  const { calls, surveyed, progress } = await surveyOf({ workers: 2, run }, ["c", "b", "a"]);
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
  expect(requests[0]).toEqual({ unit: "c", ignore: [], record: ["src/a.ts"], skipIdle: true });
  expect(progress).toEqual(["0/3", "1/3", "2/3", "3/3"]);
});

test.each([replied({ contaminated: "state" }), endedEarly("died")])(
  "a unit that ends its process goes last, and those before it run again: %#",
  async (result) => {
    const { calls, progress } = await surveyOf({
      realTime: true,
      run: ({ unit }) => (unit === "b" ? result : replied()),
    });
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

test("a unit that reaches nothing runs once, unless it fails or may run code unseen", async () => {
  const results = {
    a: replied(),
    b: replied({ failing: ["x"] }),
    c: replied({ inputs: undefined, unopened: [] }),
    d: replied({ inputs: undefined, unopened: ["src/a.ts"] }),
  };
  const units = Object.keys(results);
  const { calls, progress } = await surveyOf(
    { run: ({ unit }) => results[unit], reachesNothing: units },
    units,
  );
  expect([calls.slice(4), progress.at(-1)]).toEqual([["guarded b", "guarded c"], "4/4"]);
});

const waiting = (extra) => replied({ inputs: ["src/a.ts"], skippedMs: 500, ...extra });
const triedInVain = [true, false, true, true, false, false];

test.each([
  ["has none", replied(), replied(), [true, true]],
  ["behaves the same in real time", waiting(), replied(), [true, false, true]],
  ["fails only when it is skipped", waiting({ failing: ["x"] }), replied(), [true, false, true, true, false]],
  ["fails only in real time", waiting(), replied({ failing: ["x"] }), triedInVain],
  ["dies when it is skipped", endedEarly("died"), replied(), [true, false, false]],
  [
    "meets another clock once it is skipped",
    waiting({ needsRealTime: true }),
    replied(),
    [true, false, false],
  ],
  ["reaches other code in real time", waiting(), replied({ recording: { probes: [1] } }), triedInVain],
  ["reaches less in real time", waiting({ recording: { probes: [0, 1] } }), replied(), triedInVain],
])("idle time, for a unit that %s", async (_, skipping, real, expected) => {
  const skips = [];
  const run = ({ request }) => (skips.push(request.skipIdle), request.skipIdle ? skipping : real);
  const { surveyed } = await surveyOf({ run }, ["a"]);
  expect([skips, surveyed[0].skipIdle]).toEqual([expected, expected.at(-1)]);
});

test.each([
  ["skipped", inTurn(waiting({ recording: { probes: [0, 1] } }), waiting()), () => replied()],
  ["in real time", () => waiting(), inTurn(replied({ recording: { probes: [0, 1] } }), replied())],
])(
  "code that is reached by chance, %s, counts as reached and costs no real time",
  async (_, skipping, real) => {
    const { surveyed } = await surveyOf({ run: ({ request }) => (request.skipIdle ? skipping() : real()) }, [
      "a",
    ]);
    expect([surveyed[0].skipIdle, surveyed[0].probed.reply.recording.probes]).toEqual([true, [0, 1]]);
  },
);

test.each([
  ["and passes twice after that skips, and its test is suspect", [waiting(), waiting()], true],
  ["and once more after that runs in real time", [waiting(), waiting({ failing: ["x"] })], false],
])("a unit that fails its first run %s", async (_, later, skipIdle) => {
  const skipping = inTurn(waiting({ failing: ["x"] }), ...later);
  const { surveyed } = await surveyOf({ run: ({ request }) => (request.skipIdle ? skipping() : replied()) }, [
    "a",
  ]);
  const suspect = surveyed[0].probed.reply.recording.tests.map(({ nondeterministic }) => nondeterministic);
  expect([surveyed[0].skipIdle, suspect]).toEqual([skipIdle, [skipIdle, false]]);
});

test("runs that skip go on for as long as they are cheaper than real time", async () => {
  const skips = [];
  const real = replied({ ms: 55, recording: { probes: [0, 1] } });
  await surveyOf(
    { run: ({ request }) => (skips.push(request.skipIdle), request.skipIdle ? waiting() : real) },
    ["a"],
  );
  expect(skips).toEqual([true, false, ...times(5, true), false, false]);
});

test("--real-time never skips idle time", async () => {
  const skips = [];
  await surveyOf({ realTime: true, run: ({ request }) => void skips.push(request.skipIdle) }, ["a"]);
  expect(skips).toEqual([false, false]);
});

test.each([
  ["changed", ["probed a", "probed b", "guarded a", "renew", "probed b", "guarded b"]],
  ["unknown", ["probed a", "probed b", "guarded a", "guarded b"]],
])(
  "what a unit reaches is recorded in a new process only if retained state has changed: %s",
  async (state, calls) => {
    const run = ({ fresh }) => replied({ inputs: ["src/a.ts"], retained: fresh ? undefined : state });
    expect((await surveyOf({ run }, ["a", "b"])).calls).toEqual(calls);
  },
);
