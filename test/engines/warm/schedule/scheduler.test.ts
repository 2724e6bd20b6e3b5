import { expect, test } from "vitest";
import { createScheduler } from "../../../../src/engines/warm/schedule/scheduler.ts";
import { emptyRecording } from "../../../../src/worker/protocol.ts";
import {
  factsWith,
  fakeClock,
  fakeLog,
  mutantOf,
  profile,
  replied,
  scriptedWorker,
  texts,
} from "../scripted.ts";

const unitOf = (id, extra) =>
  profile(id, ["x"], { coverage: { ...emptyRecording(), probes: [0] }, ...extra });
const mutants = ["m0", "m1", "m2"].map((checksum) => mutantOf(checksum));

function schedulerOf(facts = factsWith([unitOf("a")]), options = {}) {
  const context = { options, log: fakeLog(), signal: new AbortController().signal };
  return createScheduler({ context, all: (jobs) => Promise.all(jobs) }, texts, facts, fakeClock());
}

function queueOf(some) {
  const waiting = [...some];
  return async () => waiting.shift();
}

async function verdicts(scheduler, workers, some = mutants) {
  const found = [];
  await scheduler.test(workers, {
    next: queueOf(some),
    report: ({ checksum }, { status }) => found.push(`${checksum} ${status}`),
    defer: ({ checksum }) => found.push(`${checksum} deferred`),
  });
  return found.sort();
}

test("the workers share the mutants, and ignore flaky and skipped tests", async () => {
  const runs = [];
  const workers = [0, 1].map(() => scriptedWorker({ run: (run) => (runs.push(run), replied()) }));
  const facts = factsWith([unitOf("a")], { flaky: new Set(["flaky"]), skipped: new Set(["skipped"]) });
  const scheduler = schedulerOf(facts, { execTimeout: 1 });
  expect(await verdicts(scheduler, workers)).toEqual(["m0 survived", "m1 survived", "m2 survived"]);
  expect(workers.map(({ calls }) => calls.length).sort()).toEqual([1, 2]);
  expect(runs[0]).toMatchObject({ request: { ignore: ["flaky", "skipped"] }, limitMs: 1000 });
  expect(scheduler.insideTestsMs()).toBe(12);
});

test.each([true, false])(
  "every run compares retained state if any test changes it: %s",
  async (testsChangeState) => {
    const requests = [];
    const worker = scriptedWorker({ run: ({ request }) => (requests.push(request), replied()) });
    const other = unitOf("b");
    const facts = factsWith([unitOf("a"), { ...other, coverage: { ...other.coverage, testsChangeState } }]);
    await verdicts(schedulerOf(facts), [worker]);
    expect(new Set(requests.map(({ compare }) => compare))).toEqual(new Set([testsChangeState]));
  },
);

test.each([
  ["a warm run with tests", {}, {}, "b"],
  ["no run without tests", {}, { tests: [] }, "a"],
  ["no run in a new process", { mode: "fresh" }, {}, "a"],
])("a unit's cost is learnt from %s", async (_, unit, reply, first) => {
  const facts = factsWith([unitOf("a", { overheadMs: 5 }), unitOf("b", { overheadMs: 50, ...unit })]);
  const worker = scriptedWorker({
    run: (run) => (run.unit === "b" ? replied({ ms: 6, ...reply }) : replied({ ms: 50 })),
  });
  await verdicts(schedulerOf(facts), [worker], mutants.slice(0, 2));
  expect(worker.calls.find((call) => call.startsWith("m1"))).toBe(`m1 ${first}`);
});
