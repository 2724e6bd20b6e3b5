import { describe, expect, test } from "vitest";
import { runTrials } from "../../../../src/engines/warm/schedule/run-trials.ts";
import {
  fails,
  idOf,
  inTurn,
  mutantOf,
  profile,
  scriptedContext,
  testRecord,
  times,
  trialOf,
} from "../scripted.ts";

const a = profile("a", ["x", testRecord("timed", { nondeterministic: true })]);
const b = profile("b", ["y"]);
const passes = () => undefined;

async function run(context, trials, isolation = "survival") {
  return (await runTrials(context, mutantOf("m"), trials, isolation)).map(({ failure }) => failure);
}

test("the first failure ends a mutant's trials", async () => {
  const context = scriptedContext(inTurn(undefined, fails("x")));
  expect(await run(context, [trialOf(a, ["x"]), trialOf(a), trialOf(b)])).toEqual([undefined, fails("x")]);
  expect(context.calls).toEqual(["m a[x]", "m a"]);
});

test("a test that has raced a timer must fail three times in a row", async () => {
  const context = scriptedContext(() => ({ ...fails("x"), raced: true }));
  await run(context, [trialOf(a, ["x"])]);
  expect(context.calls).toEqual(times(3, "m a[x]"));
});

test("a failure that no timer has raced settles it", async () => {
  const context = scriptedContext(inTurn(fails("x", { raced: true }), fails("x")));
  expect(await run(context, [trialOf(a, ["x"])])).toEqual([fails("x")]);
  expect(context.calls).toEqual(times(2, "m a[x]"));
});

test("a selection that fails without any mutant is left out", async () => {
  const context = scriptedContext(passes);
  context.knowledge.notePassesAlone(trialOf(a, ["x"]), false);
  context.knowledge.notePassesAlone(trialOf(a, ["x", "timed"]), true);
  await run(context, [trialOf(a, ["x"]), trialOf(a, ["x", "timed"]), trialOf(b, ["x"]), trialOf(a)]);
  expect(context.calls).toEqual(["m a[x,timed]", "m b[x]", "m a"]);
});

test.each([
  ["survival", ["m a[x]", "m a", "m b"]],
  ["any-verdict", ["m a[x]", "m a", "m b"]],
  ["every-run", ["renew", "m a[x]", "renew", "m a", "renew", "m b"]],
])("a survivor's runs with isolation %s", async (isolation, calls) => {
  const context = scriptedContext(passes);
  await run(context, [trialOf(a, ["x"]), trialOf(a), trialOf(b)], isolation);
  expect(context.calls).toEqual(calls);
});

describe("with state that a dependency has retained", () => {
  const retained = () => "changed";
  const trials = [trialOf(a, ["x"]), trialOf(a, ["timed"]), trialOf(a), trialOf(b)];
  const warm = ["m a[x]", "m a[timed]", "m a", "m b"];

  test("each whole unit that has passed on it is run again in a process of its own", async () => {
    const context = scriptedContext(passes, { retained });
    await run(context, trials);
    expect(context.calls).toEqual([...warm, "renew", "m a", "renew", "m b"]);

    const onlyB = scriptedContext(passes, { retained: ({ unit }) => (unit === b ? "changed" : "unknown") });
    await run(onlyB, trials);
    expect(onlyB.calls).toEqual([...warm, "renew", "m b"]);
  });

  test("a failure in the new process is the kill", async () => {
    const context = scriptedContext(({ generation }) => (generation > 0 ? fails("x") : undefined), {
      retained,
    });
    expect((await run(context, trials)).at(-1)).toEqual(fails("x"));
    expect(context.calls).toEqual([...warm, "renew", "m a"]);
  });

  test.each([
    ["survival", fails("x"), ["m b", "m a[x]"]],
    ["any-verdict", undefined, ["m b", "m a[x]", "renew", "m a[x] patient", "m a[timed]"]],
  ])("a failure that only a used process has, with isolation %s", async (isolation, last, calls) => {
    const context = scriptedContext(inTurn(undefined, fails("x"), undefined), { retained });
    expect((await run(context, [trialOf(b), ...trials.slice(0, 2)], isolation)).at(-1)).toEqual(last);
    expect(context.calls).toEqual(calls);
  });

  test.each([
    ["all stand", () => true, 64],
    ["one does not", (generation) => generation !== 3, 99],
  ])("kills are tried again in a new process: when %s", async (_, stands, retries) => {
    const script = ({ fresh, generation }) => (!fresh || stands(generation) ? fails("y") : undefined);
    const context = scriptedContext(script, { retained });
    for (let kill = 0; kill < 100; kill++) await run(context, [trialOf(b)], "any-verdict");
    expect(context.calls.filter((call) => call === "renew")).toHaveLength(retries);
  });
});

test.each([
  ["an edit that fails a test", "x", fails("y"), 0],
  ["an edit that fails the set-up", "x", fails(), 8],
  ["a removal", ";", fails("y"), 8],
])(
  "where state is unknown, the first kills by %s are retried or not",
  async (_, replacement, failure, retries) => {
    const context = scriptedContext(() => failure, { retained: () => "unknown" });
    for (let kill = 0; kill < 20; kill++)
      await runTrials(context, mutantOf("m", { replacement }), [trialOf(b)], "any-verdict");
    expect(context.calls.filter((call) => call === "renew")).toHaveLength(retries);
  },
);

test("a unit that leaves state behind gets a new process", async () => {
  const context = scriptedContext(passes);
  await run(context, [trialOf(a), trialOf({ ...b, mode: "fresh" })]);
  expect(context.calls).toEqual(["m a", "renew", "m b"]);
});

test.each([
  { cause: "time" },
  { cause: "memory" },
  { cause: "died" },
  { message: "Test timed out in 5000ms." },
  { message: "Timeout of 2000ms exceeded." },
])("a failure that a busy machine can cause is tried once more, with patience: %o", async (how) => {
  const context = scriptedContext(inTurn(fails("x", how), undefined));
  expect(await run(context, [trialOf(a)])).toEqual([undefined]);
  expect(context.calls).toEqual(["m a", "m a patient"]);
});

test("a proven hang is believed at once", async () => {
  const context = scriptedContext(() => fails("timed", { cause: "endless" }));
  expect(await run(context, [trialOf(a)])).toMatchObject([{ cause: "endless" }]);
  expect(context.calls).toEqual(["m a"]);
});

describe("a test that may be flaky", () => {
  const failure = fails("timed");

  test.each([
    ["it uses randomness", a, failure, "m a[timed]"],
    ["its unit does", { ...b, nondeterministic: true }, fails("y"), "m b[y]"],
    ["the failure is outside any test", a, fails(), "m a"],
  ])("must fail three times in a row, when %s", async (_, unit, each, repeat) => {
    const context = scriptedContext(() => each);
    expect(await run(context, [trialOf(unit)])).toEqual([each]);
    expect(context.calls).toEqual([`m ${unit.id}`, ...times(2, repeat)]);
  });

  test("must fail only twice once it has been shown to be steady", async () => {
    const context = scriptedContext(() => failure);
    context.knowledge.noteSteady({ trial: trialOf(a), failure });
    await run(context, [trialOf(a)]);
    expect(context.calls).toEqual(["m a", "m a[timed]"]);
  });

  test.each([
    [true, ["m a"]],
    [false, ["m a", "m a[timed]"]],
  ])(
    "is repeated less in a steady suite, and not at all if its file only reads a clock: %s",
    async (only, calls) => {
      const context = scriptedContext(() => failure);
      for (const name of "abcd") context.knowledge.noteSteady({ trial: trialOf(a), failure: fails(name) });
      await run(context, [trialOf({ ...a, coverage: { ...a.coverage, onlyReadsClocks: only } })]);
      expect(context.calls).toEqual(calls);
    },
  );

  test("is repeated with the others if it fails only after them", async () => {
    const context = scriptedContext(({ trial }) => (trial.select ? undefined : failure));
    expect(await run(context, [trialOf(a)])).toEqual([failure]);
    expect(context.calls).toEqual(["m a", "m a[timed]", "m a", "m a"]);
  });

  test.each([
    [0, 24],
    [100, 10],
    [5000, 3],
  ])(
    "that fails and then passes is repeated without the mutant: at %i ms, %i times",
    async (runMs, count) => {
      const context = scriptedContext(inTurn(failure, undefined), { runMs });
      expect(await run(context, [trialOf(a)])).toEqual([undefined]);
      expect(context.calls).toEqual(["m a", "m a[timed]", "m a", ...times(count, "control a")]);
      expect([...context.knowledge.flaky]).toEqual([]);
    },
  );

  test("is flaky if it fails without the mutant, and then the trial starts again", async () => {
    const context = scriptedContext(inTurn(failure, undefined, undefined, failure, fails("x")));
    expect(await run(context, [trialOf(a)])).toEqual([fails("x")]);
    expect(context.calls).toEqual(["m a", "m a[timed]", "m a", "control a", "m a"]);
    expect([...context.knowledge.flaky]).toEqual([idOf("timed")]);
  });

  test.each([
    ["is known to be flaky", failure, ["timed"]],
    ["is no test", fails(), []],
  ])("does not start the trial again when what fails by chance %s", async (_, byChance, flaky) => {
    const context = scriptedContext(inTurn(failure, undefined, undefined, byChance), { flaky });
    expect(await run(context, [trialOf(a)])).toEqual([undefined]);
    expect(context.calls).toEqual(["m a", "m a[timed]", "m a", "control a"]);
  });
});

describe("a kill by a test that ran without the ones before it", () => {
  const unit = profile("u", ["x", "y"], { ms: 500 });
  const trials = [trialOf(unit, ["y"]), trialOf(unit), trialOf(b)];
  const wholeRuns = ({ calls }) => calls.filter((call) => call === "m u patient").length;

  test("is checked on the whole unit, until the checks have had their time", async () => {
    const context = scriptedContext(() => fails("y"));
    for (let kill = 0; kill < 10; kill++) expect(await run(context, trials)).toEqual([fails("y")]);
    expect(wholeRuns(context)).toBe(4);
  });

  test("is always checked if the tests change a dependency", async () => {
    const changing = { ...unit, coverage: { ...unit.coverage, testsChangeState: true } };
    const context = scriptedContext(() => fails("y"));
    for (let kill = 0; kill < 10; kill++) await run(context, [trialOf(changing, ["y"])]);
    expect(wholeRuns(context)).toBe(10);
  });

  test("is no kill if that passes, and then all are checked", async () => {
    const context = scriptedContext(({ trial, mutant }) => (mutant && trial.select ? fails("y") : undefined));
    for (let kill = 0; kill < 10; kill++) expect(await run(context, trials)).toEqual([undefined, undefined]);
    expect(context.calls.slice(0, 4)).toEqual(["m u[y]", "m u patient", "control u[y]", "m b"]);
  });

  test("does not run alone again if it fails so without the mutant too", async () => {
    const context = scriptedContext(({ trial }) => (trial.select ? fails("y") : undefined));
    await run(context, trials);
    expect(context.knowledge.passesAlone(trials[0])).toBe(false);
  });
});
