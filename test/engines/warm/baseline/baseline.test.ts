import { describe, expect, test } from "vitest";
import { warmBaseline } from "../../../../src/engines/warm/baseline/baseline.ts";
import { WarmUnavailable } from "../../../../src/engines/warm/baseline/warm-up.ts";
import {
  endedEarly,
  green,
  idOf,
  inTurn,
  nameOf,
  red,
  replied,
  scriptedSetup,
  settled,
  startupOf,
  testRecord,
  times,
} from "../scripted.ts";

const [passed, failed] = [replied(), replied({ failing: ["x"] })];
const withTimer = { tests: [testRecord("x", { nondeterministic: true }), "y"] };
const [probed, guarded] = ["probed a.test.ts", "guarded a.test.ts"];
const never = () => new Promise(() => {});
const later = (result) => settled().then(() => result);
const listing =
  (...ids) =>
  () => ({ units: ids.map((id) => ({ id })) });

function begin(script) {
  const setup = scriptedSetup(script);
  const headStarts = [];
  const running = warmBaseline(setup, async (facts) => void headStarts.push(facts));
  return { ...setup, headStarts, ended: running.catch((error) => ({ error })) };
}

async function baseline(script) {
  const begun = begin(script);
  const ended = await begun.ended;
  return { ...begun, ...ended, flaky: [...(ended.facts?.flaky ?? [])].map(nameOf) };
}

function expectRed({ error }) {
  expect(error.message).toContain("The tests fail without any mutant");
}

function expectUnavailable({ error }, reason) {
  expect(error).toBeInstanceOf(WarmUnavailable);
  expect(error.message).toContain(reason);
}

describe("passing tests", () => {
  test.each([
    ["together", ["plain", "start probed", probed, guarded], 1],
    ["start-first", ["start probed", "plain", probed, guarded], 0],
    ["plain-first", ["plain", "start probed", probed, guarded], 0],
  ])("run once plainly and twice warm, in the order %s", async (order, expected, count) => {
    const { calls, plain, facts, headStarts } = await baseline({ order });
    expect([calls, plain]).toEqual([expected, green]);
    expect(facts.profiles).toMatchObject([{ id: "a.test.ts", mode: "warm" }]);
    expect(headStarts.map((each) => each === facts)).toEqual(times(count, true));
  });

  test.each([
    ["together", ["plain", "start probed", probed, guarded]],
    ["start-first", ["start probed", "plain"]],
    ["plain-first", ["plain"]],
  ])("get this far while the plain run lasts, in the order %s", async (order, expected) => {
    const { calls, clock } = begin({ order, plain: never });
    await settled();
    expect([calls, clock.sleeps]).toEqual([expected, []]);
  });

  test("that use a timer leave the plain run in peace for 3 s before the head start", async () => {
    const run = ({ unit }) => replied(unit === "b" ? withTimer : {});
    const { clock, headStarts } = begin({ plain: never, run, start: listing("a", "b") });
    await settled();
    expect([clock.sleeps.map(({ ms }) => ms), headStarts]).toEqual([[3000], []]);
    clock.sleeps[0].wake();
    await settled();
    expect(headStarts).toHaveLength(1);
  });

  test("have the start-ups of all workers summed up", async () => {
    let asked = 0;
    const replies = [
      startupOf({ probes: [1], inputs: ["a"], configFiles: ["c"] }),
      undefined,
      startupOf({ probes: [2], inputs: ["a", "b"], configFiles: ["c"], shared: "port 1" }),
    ];
    const { facts, calls, headStarts } = await baseline({ workers: 3, startup: () => replies[asked++ % 3] });
    expect(facts.startup).toEqual(
      startupOf({ probes: [1, 2], inputs: ["a", "b"], configFiles: ["c"], shared: "port 1" }),
    );
    expect([facts.serial, calls.slice(-2), headStarts]).toEqual([
      "the global set-up uses port 1",
      ["1: stop", "2: stop"],
      [],
    ]);
  });
});

describe("the fallback", () => {
  const refusing = (unavailable) => () => ({ unavailable });

  test.each([
    ["a worker refuses", { start: refusing("too old") }, "too old"],
    [
      "the set-up starts a process",
      { workers: 2, startup: inTurn(startupOf(), startupOf({ untraceableProcess: "./server" })) },
      "starts `./server`",
    ],
    [
      "no unit can run warm",
      { start: () => ({ units: [{ id: "a", needsSwap: "a browser" }] }) },
      "a browser",
    ],
  ])("waits for neither the plain run nor the survey when %s", async (_, script, reason) => {
    const ended = await baseline({ plain: never, ...script });
    expectUnavailable(ended, reason);
    expect(ended.calls.join()).not.toContain(probed);
  });

  test.each([
    ["a worker fails", { run: () => endedEarly("error", "Bad.") }, "Bad."],
    [
      "a later set-up starts a process",
      { startup: inTurn(startupOf(), startupOf({ untraceableProcess: "./server" })) },
      "starts `./server`",
    ],
  ])("does not wait for the plain run when %s in the survey", async (_, script, reason) => {
    expectUnavailable(await baseline({ plain: never, ...script }), reason);
  });

  test("is taken when only a later worker refuses", async () => {
    const start = inTurn({ units: [{ id: "a" }] }, { unavailable: "too old" });
    expectUnavailable(await baseline({ workers: 2, start }), "too old");
  });

  test("costs no plain run on one core", async () => {
    const ended = await baseline({ order: "start-first", start: refusing("EADDRINUSE") });
    expectUnavailable(ended, "EADDRINUSE");
    expect(ended.calls).toEqual(["start probed"]);
  });

  test("is taken when no test runs warm", async () => {
    expectUnavailable(await baseline({ start: listing() }), "declare no test");
  });

  test.each(["EADDRINUSE", "EEXIST", "EBUSY"])(
    "is not taken for %s, if one worker alone can start",
    async (code) => {
      const start = inTurn({ unavailable: code }, { units: [{ id: "a" }] });
      const { facts, calls } = await baseline({ workers: 2, start });
      expect(facts.serial).toBe(`the global set-up cannot run twice at once (${code})`);
      expect(calls.slice(3)).toEqual([
        "0: stop",
        "1: stop",
        "0: start probed",
        "0: probed a",
        "0: guarded a",
      ]);
      expectUnavailable(await baseline({ start: refusing(code) }), code);
    },
  );
});

test("a unit that needs swap is never run, and does not count in the progress", async () => {
  const start = () => ({ units: [{ id: "b", needsSwap: "a browser" }, { id: "a" }] });
  const { facts, calls, progress } = await baseline({ start });
  expect([calls.slice(2), progress]).toEqual([
    ["probed a", "guarded a"],
    ["0/1", "1/1"],
  ]);
  expect(facts.profiles).toMatchObject([{ id: "a" }, { id: "b", mode: "swap", needsSwap: "a browser" }]);
  expect(facts.profiles[1].inputs).toBeUndefined();
});

describe("trouble in a worker only", () => {
  test("leaves a unit that always fails to swap, even if failing tests may be skipped", async () => {
    const run = ({ unit }) => (unit === "a" ? failed : passed);
    const { facts, headStarts, log, calls } = await baseline({
      run,
      start: listing("a", "b"),
      skipFailingTests: true,
    });
    expect([facts.profiles.map(({ mode }) => mode), headStarts]).toEqual([["swap", "warm"], []]);
    expect(log.lines.debug).toEqual([expect.stringMatching(/^a at the baseline: .*It broke/)]);
    expect(calls.filter((call) => / b$|stop|plain/.test(call))).toEqual(["plain", "probed b", "guarded b"]);
    expect(calls.at(-1)).toBe("guarded a");
  });

  test("gives every worker a new process when a unit leaves state behind", async () => {
    const run = ({ unit, fresh }) => (unit === "a" && !fresh ? failed : passed);
    const { facts, calls } = await baseline({ workers: 2, run, start: listing("a", "b") });
    expect([facts.profiles[0].mode, calls.slice(-2)]).toEqual(["fresh", ["0: renew", "1: renew"]]);
    expect(calls).not.toContain("1: stop");
  });

  test("is a warning when a timed test fails once", async () => {
    const { facts, log } = await baseline({
      run: inTurn(replied({ ...withTimer, failing: ["x"] }), replied(withTimer)),
    });
    expect(facts.serial).toBeUndefined();
    expect(log.lines.warn).toEqual([expect.stringContaining("a.test.ts > x may be flaky")]);
  });
});

describe("a failed plain run", () => {
  const many = listing("1", "2", "a.test.ts", "3");

  test("ends the survey, and stands once its test has failed again alone", async () => {
    const run = ({ unit }) => later(unit === "a.test.ts" ? failed : passed);
    const ended = await baseline({ plain: () => later(red()), run, start: many, workers: 2 });
    expectRed(ended);
    expect(ended.calls.slice(3)).toEqual([
      "0: probed 1",
      "1: probed 2",
      "0: stop",
      "1: stop",
      "0: start probed",
      "0: renew",
      ...times(2, `0: ${guarded}`),
    ]);
  });

  test.each(["start-first", "plain-first"])("needs no survey at all in the order %s", async (order) => {
    const ended = await baseline({ order, plain: red, run: () => failed, start: many });
    expectRed(ended);
    expect([ended.calls.slice(2), ended.progress]).toEqual([["renew", guarded, guarded], []]);
  });

  test("stands on any one failure that lasts, in any suspect unit", async () => {
    const plain = () => red(" FAIL  b.test.ts > z\n FAIL  a.test.ts > x\n FAIL  a.test.ts > y");
    const run = ({ unit }) => (unit === "a.test.ts" ? replied({ failing: ["x", "y"] }) : passed);
    const ended = await baseline({
      order: "start-first",
      plain,
      run,
      start: listing("b.test.ts", "a.test.ts"),
    });
    expectRed(ended);
    expect(ended.calls.slice(2)).toEqual(["renew", "guarded b.test.ts", "renew", guarded, guarded]);
  });

  test("does not stop a worker that is still starting", async () => {
    let finishStart;
    const { calls, ended } = begin({
      plain: red,
      start: () => new Promise((resolve) => (finishStart = resolve)),
    });
    await settled();
    expect(calls).toEqual(["plain", "start probed"]);
    finishStart({ unavailable: "too old" });
    expectUnavailable(await ended, "too old");
  });

  test("that points to no unit is repeated twice alone, before any survey", async () => {
    const ended = await baseline({ order: "start-first", plain: () => red("Oops.") });
    expectRed(ended);
    expect(ended.calls).toEqual(["start probed", "plain", "stop", "plain", "plain"]);
  });

  test("is forgiven when such a repeat passes, whatever fails warm", async () => {
    const { plain, calls, facts } = await baseline({
      order: "start-first",
      plain: inTurn(red("Oops."), green),
      run: () => failed,
    });
    expect([plain, facts.profiles[0].mode]).toEqual([green, "swap"]);
    expect(calls.slice(2, 6)).toEqual(["stop", "plain", "start probed", "start probed"]);
    expect(calls.filter((call) => call === "plain")).toHaveLength(2);
  });

  test("needs no repeat when the workers find its test flaky", async () => {
    let runs = 0;
    const { plain, flaky, calls } = await baseline({ plain: red, run: () => (runs++ % 2 ? passed : failed) });
    expect([plain, flaky]).toEqual([{ ...red(), passed: true }, ["x"]]);
    expect(calls.filter((call) => call === "plain")).toHaveLength(1);
  });

  test("stands when only some of its tests are flaky", async () => {
    let runs = 0;
    const plain = () => red(" FAIL  a.test.ts > x\n FAIL  a.test.ts > y");
    expectRed(await baseline({ plain, run: () => (runs++ % 2 ? passed : failed) }));
  });

  test("does not stand on two tests that fail in turn", async () => {
    const plain = inTurn(red(" FAIL  a.test.ts > x\n FAIL  a.test.ts > y"), green);
    const run = inTurn(failed, replied({ failing: ["y"] }), passed);
    expect((await baseline({ order: "start-first", plain, run })).flaky).toEqual(["x", "y"]);
  });

  test("makes its test flaky when a repeat passes, and what the head start learnt is dropped", async () => {
    const run = () => replied({ tests: ["x", "y", testRecord("", { id: idOf("x", "b.test.ts") })] });
    const { plain, flaky, facts, headStarts, calls } = await baseline({
      plain: inTurn(later(red()), red(), green),
      run,
    });
    expect([plain, flaky]).toEqual([green, ["x"]]);
    expect(headStarts.map((each) => each === facts)).toEqual([false]);
    expect(calls.filter((call) => call === probed)).toHaveLength(1);
  });

  test("stands without a repeat when some other test always fails warm", async () => {
    const ended = await baseline({ plain: inTurn(red(), green), run: () => replied({ failing: ["y"] }) });
    expectRed(ended);
  });

  test("blames no test when the copies share a port", async () => {
    const run = () => replied({ failing: ["y"], recording: { shared: ["port 1"] } });
    const { plain, flaky, facts } = await baseline({ plain: inTurn(red(), green), run });
    expect([plain, flaky, facts.serial]).toEqual([green, [], "a.test.ts uses port 1"]);
  });

  test("or when their set-ups clash", async () => {
    const start = inTurn({ unavailable: "EBUSY" }, { units: [{ id: "a.test.ts" }] });
    const { plain, flaky } = await baseline({ plain: inTurn(red(), green), start });
    expect([plain, flaky]).toEqual([green, []]);
  });

  test("does not hide a failure in company from the survey that it interrupted", async () => {
    let runs = 0;
    const run = () => (runs++ === 0 ? failed : later(passed));
    const { flaky, facts } = await baseline({ plain: inTurn(later(red()), green), run });
    expect([flaky, facts.serial]).toEqual([[], "a.test.ts passes alone but failed beside other copies"]);
  });
});

describe("with --skip-failing-tests", () => {
  const skipping = { plain: red, skipFailingTests: true };

  test("the tests that always fail are skipped, after a whole survey", async () => {
    const { plain, facts, calls } = await baseline({ ...skipping, run: () => failed });
    expect([plain, [...facts.skipped]]).toEqual([red(), [idOf("x")]]);
    expect(calls.slice(0, 4)).toEqual(["plain", "start probed", probed, guarded]);
  });

  test("one failing unit among passing ones is enough", async () => {
    const run = ({ unit }) => (unit === "a" ? failed : passed);
    const { facts } = await baseline({ ...skipping, run, start: listing("a", "b") });
    expect([...facts.skipped]).toEqual([idOf("x")]);
  });

  test("the run ends when no test is left", async () => {
    const { error } = await baseline({ ...skipping, run: () => replied({ failing: ["x", "y"] }) });
    expect(error.message).toMatch(/^Every test fails without any mutant/);
  });

  test.each([red(), red("Oops.")])("a failure that no worker sees still stands: %#", async (run) => {
    expectRed(await baseline({ ...skipping, plain: () => run }));
  });
});
