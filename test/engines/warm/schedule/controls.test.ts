import { describe, expect, test } from "vitest";
import { distrusted } from "../../../../src/engines/warm/schedule/controls.ts";
import { fails, inTurn, nameOf, profile, scriptedContext, testRecord, times, trialOf } from "../scripted.ts";

const [a, b] = [profile("a", ["x", "y"]), profile("b", ["z"])];
const timed = profile("t", ["x", testRecord("timed", { nondeterministic: true })]);
const passes = () => undefined;
const slow = { runMs: 5000 };

const killOf = (trial, name, fresh = false) => ({ trial, failure: fails(name), fresh, generation: 0 });
const flakyIn = ({ knowledge }) => [...knowledge.flaky].map(nameOf);

/** Whether each kill is trusted. */
async function trusts(context, ...kills) {
  const rejected = await distrusted(context, kills);
  return kills.map((kill) => !rejected.has(kill));
}

test("the kills of one unit share one control, of the tests that killed", async () => {
  const context = scriptedContext(passes);
  const kills = [
    killOf(trialOf(a), "x"),
    killOf(trialOf(b), "z"),
    killOf(trialOf(a), "y"),
    killOf(trialOf(a), "x"),
  ];
  expect(await trusts(context, ...kills)).toEqual(times(4, true));
  expect(context.calls).toEqual(["control a[x,y]", "control b[z]"]);
});

test("a kill outside any test has its own trial as its control", async () => {
  const context = scriptedContext(passes);
  expect(await trusts(context, killOf(trialOf(a)), killOf(trialOf(a)))).toEqual([true, true]);
  expect(context.calls).toEqual(["control a"]);
});

test("a whole unit's kill in a new process needs no control", async () => {
  const context = scriptedContext(passes);
  expect(await trusts(context, killOf(trialOf(a), "x", true))).toEqual([true]);
  expect(context.calls).toEqual([]);
});

test("a selection must pass without the mutant, once in the whole run", async () => {
  const context = scriptedContext(passes);
  const kill = killOf(trialOf({ ...a, mode: "fresh" }, ["x", "y"]), "x", true);
  expect([await trusts(context, kill), await trusts(context, kill)]).toEqual([[true], [true]]);
  expect(context.calls).toEqual(["renew", "control a[x,y]"]);
});

test("a test that needs an earlier one kills as part of its whole unit", async () => {
  const context = scriptedContext(({ trial }) => trial.select && fails("y"));
  expect(await trusts(context, killOf(trialOf(a), "y"))).toEqual([true]);
  expect(context.calls).toEqual(["control a[y]", "control a"]);
});

test("but not alone, and it is not flaky for that", async () => {
  const context = scriptedContext(() => fails("y"));
  const kills = [true, true].map((fresh) => killOf(trialOf(a, ["y"]), "y", fresh));
  expect(await trusts(context, ...kills)).toEqual([false, false]);
  expect(context.calls).toEqual(["control a[y]", "renew", "control a[y]"]);
  expect(context.knowledge.passesAlone(trialOf(a, ["y"]))).toBe(false);
  expect(flakyIn(context)).toEqual([]);
});

test("a contaminated process voids its kills in that unit, and nothing is blamed on the tests", async () => {
  const context = scriptedContext(({ trial, generation }) =>
    trial.unit === a && generation === 0 ? fails("x") : undefined,
  );
  const kills = [
    killOf(trialOf(a), "x"),
    killOf(trialOf(a, ["y"]), "y"),
    killOf(trialOf(a), "x", true),
    killOf(trialOf(b), "z"),
  ];
  expect(await trusts(context, ...kills)).toEqual([false, false, true, true]);
  expect(context.calls).toEqual(["control a[x,y]", "control b[z]", "control a", "renew", "control a"]);
  expect([flakyIn(context), context.knowledge.needsSwap(a)]).toEqual([[], false]);
});

test("a flaky test kills nothing", async () => {
  const context = scriptedContext(passes, { flaky: ["x"] });
  expect(await trusts(context, killOf(trialOf(a), "x"), killOf(trialOf(a), "y"))).toEqual([false, true]);
});

test.each([
  ["in a test makes the test flaky", "x", ["x"], false],
  ["outside any test leaves the unit to swap", undefined, [], true],
])("a whole unit's failure in a new process %s", async (_, name, flaky, needsSwap) => {
  const context = scriptedContext(() => fails(name));
  expect(await trusts(context, killOf(trialOf(a), name))).toEqual([false]);
  expect([flakyIn(context), context.knowledge.needsSwap(a)]).toEqual([flaky, needsSwap]);
  expect(context.knowledge.passesAlone(trialOf(a))).toBeUndefined();
});

describe("a test that may be flaky", () => {
  const kill = killOf(trialOf(timed), "timed", true);

  test("is repeated alone before its first kill is trusted, and not again", async () => {
    const context = scriptedContext(passes, slow);
    expect(await trusts(context, kill, killOf(trialOf(timed), "timed", true))).toEqual([true, true]);
    expect(context.calls).toEqual(times(4, "control t[timed]"));
  });

  describe("beside another in its unit", () => {
    const two = profile(
      "t",
      ["p", "q"].map((name) => testRecord(name, { nondeterministic: true })),
    );
    const kills = ["p", "q", "p"].map((name) => killOf(trialOf(two), name, true));

    test("shares its repeats", async () => {
      const context = scriptedContext(passes, slow);
      expect(await trusts(context, ...kills)).toEqual([true, true, true]);
      expect(context.calls).toEqual(times(4, "control t[p,q]"));
    });

    test("is repeated alone if the two do not pass by themselves", async () => {
      const context = scriptedContext(
        ({ trial }) => (trial.select.length > 1 ? fails("q") : undefined),
        slow,
      );
      expect(await trusts(context, ...kills)).toEqual([true, true, true]);
      expect(context.calls).toEqual([
        "control t[p,q]",
        ...times(4, "control t[p]"),
        ...times(4, "control t[q]"),
      ]);
    });

    test("is not blamed for the other's failure", async () => {
      const context = scriptedContext(inTurn(undefined, fails("q"), undefined, fails("q"), undefined), slow);
      expect(await trusts(context, ...kills)).toEqual([false, false, true]);
      expect(flakyIn(context)).toEqual(["q"]);
    });
  });

  test("is repeated in its trial if it cannot pass alone", async () => {
    const context = scriptedContext(({ trial }) => trial.select && fails("timed"), slow);
    expect(await trusts(context, kill)).toEqual([true]);
    expect(context.calls).toEqual(["control t[timed]", ...times(3, "control t")]);
  });

  test("does not vouch for a failure outside the tests, which has its trial repeated", async () => {
    const context = scriptedContext(passes, slow);
    expect(await trusts(context, kill, killOf(trialOf(timed), undefined, true))).toEqual([true, true]);
    expect(context.calls.slice(4)).toEqual(times(4, "control t"));
  });

  test.each([
    ["flaky if it fails by chance in a new process too", fails("timed"), ["timed"], false],
    ["not flaky if it does not", undefined, [], undefined],
    ["not flaky if something else does", fails(), [], false],
  ])("that fails a repeat is not trusted, and is %s", async (_, later, flaky, passesAlone) => {
    const context = scriptedContext(inTurn(undefined, fails("timed"), undefined, later), slow);
    expect(await trusts(context, kill)).toEqual([false]);
    expect([flakyIn(context), context.knowledge.needsSwap(timed)]).toEqual([flaky, false]);
    expect(context.knowledge.passesAlone(trialOf(timed, ["timed"]))).toBe(passesAlone);
  });
});

test.each([
  ["none is flaky", 1, []],
  ["one is flaky", 4, ["other"]],
])("once four tests have proved steady and %s, a fifth gets %i controls", async (_, count, flaky) => {
  const context = scriptedContext(passes, { ...slow, flaky });
  for (const name of "abcd") context.knowledge.noteSteady(killOf(trialOf(timed), name));
  expect(await trusts(context, killOf(trialOf(timed), "timed"))).toEqual([true]);
  expect(context.calls).toEqual(times(count, "control t[timed]"));
});
