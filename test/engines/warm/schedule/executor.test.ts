import { expect, test } from "vitest";
import { createExecutor, WorkerError } from "../../../../src/engines/warm/schedule/executor.ts";
import {
  endedEarly,
  fakeLog,
  idOf,
  mutantOf,
  profile,
  replied,
  scriptedWorker,
  texts,
  trialOf,
} from "../scripted.ts";

const unit = profile("a", ["x", "y"], { ms: 100, firstMs: 500 });
const [trial, mutant] = [trialOf(unit), mutantOf("m")];

function executorOf(result = replied(), extra = {}) {
  const [runs, log] = [[], fakeLog()];
  const worker = scriptedWorker({ run: (run) => (runs.push(run), result) });
  const setup = { texts, log, ignored: () => ["flaky"], onResult() {}, ...extra };
  return { runs, log, ...createExecutor(worker, setup) };
}

test("the worker is given the mutant's text, the selection and the tests to ignore", async () => {
  const { run, runs, log } = executorOf();
  await run({ ...trialOf(unit, ["x"]), exact: true }, mutant);
  await run(trial);
  expect(runs.map(({ text, view }) => [text, view.mutant?.file])).toEqual([
    ["m exact", "src/a.ts"],
    ["guarded", undefined],
  ]);
  expect(runs[0].request).toEqual({ unit: "a", select: [idOf("x")], ignore: ["flaky"], limits: unit.limits });
  expect(log.lines.debug).toEqual(["m a [1] fresh 10.0 ms: passed", "control a [all] 10.0 ms: passed"]);
});

test("a result says which process it came from, and whether that was new", async () => {
  const { run, renew } = executorOf(replied({ inputs: ["data.json"] }));
  expect(await run(trial)).toEqual({ trial, fresh: true, generation: 0, inputs: ["data.json"] });
  expect(await run(trial)).toMatchObject({ fresh: false, generation: 0 });
  await renew();
  expect(await run(trial)).toMatchObject({ fresh: true, generation: 1 });
});

test("a first run, a patient run and a control get more time", async () => {
  const { run, runs } = executorOf();
  for (const args of [[mutant], [mutant], [mutant, true], []]) await run(trial, ...args);
  expect(runs.map(({ limitMs }) => limitMs)).toEqual([3 * 1500 + 2000, 2300, 10_800, 10_800]);
});

test("a run may skip as much idle time as a patient one may take", async () => {
  const skipping = trialOf({ ...unit, skipIdle: true, skippedMs: 900 });
  for (const [execTimeout, skipMs, skips] of [
    [undefined, 18_000, 11_000],
    [2, 2000, 2000],
  ]) {
    const { run, runs } = executorOf(replied(), { execTimeout });
    await run(skipping, mutant);
    expect(runs[0].request.limits).toMatchObject({ skipMs, skips });
  }
});

test("the user's time limit holds for mutants, and not for controls", async () => {
  const { run, runs } = executorOf(replied(), { execTimeout: 2 });
  for (const args of [[mutant, true], []]) await run(trial, ...args);
  expect(runs.map(({ limitMs }) => limitMs)).toEqual([2000, 10_800]);
});

test.each([
  [
    replied({ failing: ["x", "y"], doubt: "Maybe." }),
    { cause: "failed", test: idOf("x"), message: "It broke.\nat a.ts" },
  ],
  [
    replied({ failing: ["y"], endless: "A loop." }),
    { cause: "endless", test: idOf("y"), message: "A loop." },
  ],
  [replied({ endless: "A wait." }), { cause: "endless", message: "A wait." }],
  [endedEarly("memory"), { cause: "memory", message: "It ended." }],
])("a run's failure is its first, or whatever ended it: %#", async (result, failure) => {
  expect((await executorOf(result).run(trial, mutant)).failure).toEqual(failure);
});

test("a fault of the worker, or its doubt about a mutant, is no result", async () => {
  await expect(executorOf(endedEarly("error", "Bad.")).run(trial)).rejects.toEqual(new WorkerError("Bad."));
  const doubting = executorOf(replied({ doubt: "Maybe." }));
  await expect(doubting.run(trial, mutant)).rejects.toEqual(new WorkerError("Maybe."));
  expect((await doubting.run(trial)).failure).toBeUndefined();
});
