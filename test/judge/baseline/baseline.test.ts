import { describe, expect, test } from "vitest";
import { warmBaseline } from "../../../src/judge/baseline/baseline.ts";
import { WarmUnavailable } from "../../../src/judge/baseline/warm-up.ts";
import {
  endedEarly,
  green,
  idOf,
  inTurn,
  nameOf,
  red,
  replied,
  scriptedSetup,
  startupOf,
  testRecord,
} from "../scripted.ts";

const [passed, failed] = [replied(), replied({ failing: ["x"] })];
const withTimer = { tests: [testRecord("x", { nondeterministic: true }), "y"] };
const [probed, original] = ["probed a.test.ts", "original a.test.ts"];
const listing =
  (...ids) =>
  () => ({ units: ids.map((id) => ({ id })) });

const full = { job: undefined };
const plainRuns = ({ calls }) => calls.filter((call) => call === "plain").length;

async function baseline(script) {
  const setup = scriptedSetup(script);
  const ended = await warmBaseline(setup).catch((error) => ({ error }));
  return { ...setup, ...ended, flaky: [...(ended.facts?.flaky ?? [])].map(nameOf) };
}

function expectRed({ error }) {
  expect(error.message).toContain("The tests fail without any mutant");
}

function expectUnavailable({ error }, reason) {
  expect(error).toBeInstanceOf(WarmUnavailable);
  expect(error.message).toContain(reason);
}

describe("passing tests", () => {
  test("run once warm, and never plainly", async () => {
    const { calls, plain, facts } = await baseline();
    expect([calls, plain]).toEqual([["start probed", probed], undefined]);
    expect(facts.profiles).toMatchObject([{ id: "a.test.ts", mode: "warm", skipIdle: true }]);
  });

  test("are left out when they cannot reach a target", async () => {
    const { calls, facts, progress } = await baseline({
      start: listing("a", "b", "c"),
      unrelated: ["a", "c"],
    });
    expect([calls.slice(1), facts.leftOut, progress.at(-1)]).toEqual([["probed b"], 2, "1/1"]);
  });

  test("are searched by all the workers, and none is missed", async () => {
    const { facts } = await baseline({ workers: 2, start: listing("a", "b", "c"), unrelated: ["a", "c"] });
    expect([facts.profiles.map(({ id }) => id), facts.leftOut]).toEqual([["b"], 2]);
  });

  test("are all run after all if none that is left loads a target", async () => {
    const { facts } = await baseline({ unrelated: ["a.test.ts"] });
    expect([facts.profiles.map(({ id }) => id), facts.leftOut]).toEqual([["a.test.ts"], 0]);
  });

  test.each([{ probes: [1] }, { configFiles: ["src/a.ts"] }])(
    "all run when the global set-up has loaded a target: %o",
    async (seen) => {
      const { facts } = await baseline({ unrelated: ["a.test.ts"], startup: () => startupOf(seen) });
      expect([facts.profiles.length, facts.leftOut]).toEqual([1, 0]);
    },
  );

  test("all run in a full baseline, after a plain run", async () => {
    const { calls, plain } = await baseline({ ...full, unrelated: ["a.test.ts"] });
    expect([calls, plain]).toEqual([["plain", "start probed", probed], green]);
  });

  const [two, leaving] = [listing("a", "b", "c"), replied({ files: { left: { lock: "1" }, touched: [] } })];
  const withTeardown = () => ({ ...two(), plainMayFail: true });
  const unseen = () => replied({ inputs: undefined });
  test.each([
    ["they may fail only together", { start: withTeardown }, 1],
    ["one leaves a file for another", { start: two, run: () => leaving }, 1],
    ["one starts a process", { start: two, run: unseen }, 1],
    [
      "one that never runs warm may load a build",
      {
        start: () => ({ units: [...two().units, { id: "d", needsSwap: "a browser" }] }),
        unrelated: ["c"],
        suite: { builds: [{}] },
      },
      1,
    ],
    ["the only one leaves a file", { run: () => leaving }, 0],
    ["the job leaves some out", { start: withTeardown, unrelated: ["c"], run: unseen }, 0],
  ])("get a plain run or none when %s", async (_, script, count) => {
    expect(plainRuns(await baseline(script))).toBe(count);
  });

  test("have the start-ups of all workers summed up", async () => {
    let asked = 0;
    const replies = [
      startupOf({ probes: [1], inputs: ["a"], configFiles: ["c"] }),
      undefined,
      startupOf({
        probes: [2],
        inputs: ["a", "b"],
        configFiles: ["c"],
        services: [{ kind: "port", name: "1" }],
      }),
    ];
    const { facts } = await baseline({ workers: 3, startup: () => replies[asked++ % 3] });
    expect(facts.startup).toEqual(
      startupOf({
        probes: [1, 2],
        leavesProcess: false,
        inputs: ["a", "b"],
        configFiles: ["c"],
        services: [{ kind: "port", name: "1" }],
      }),
    );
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
  ])("is taken before any run when %s", async (_, script, reason) => {
    const ended = await baseline(script);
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
  ])("is taken when %s in the survey", async (_, script, reason) => {
    expectUnavailable(await baseline(script), reason);
  });

  test("is taken when only a later worker refuses", async () => {
    const start = inTurn({ units: [{ id: "a" }] }, { unavailable: "too old" });
    expectUnavailable(await baseline({ workers: 2, start }), "too old");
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
      expect(calls.slice(2)).toEqual(["0: stop", "1: stop", "0: start probed", "0: probed a"]);
      expectUnavailable(await baseline({ start: refusing(code) }), code);
    },
  );
});

test("a unit that needs swap is never run, and does not count in the progress", async () => {
  const start = () => ({ units: [{ id: "b", needsSwap: "a browser" }, { id: "a" }] });
  const { facts, calls, progress } = await baseline({ start });
  expect([calls.slice(1, 3), progress]).toEqual([
    ["probed a", "stop"],
    ["0/1", "1/1"],
  ]);
  expect(facts.profiles).toMatchObject([{ id: "a" }, { id: "b", mode: "swap", needsSwap: "a browser" }]);
  expect(facts.profiles[1].inputs).toBeUndefined();
});

describe("trouble in a worker only", () => {
  test("leaves a unit that always fails to swap, even if failing tests may be skipped", async () => {
    const run = ({ unit }) => (unit === "a" ? failed : passed);
    const { facts, log, calls } = await baseline({
      run,
      start: listing("a", "b"),
      skipFailingTests: true,
    });
    expect(facts.profiles.map(({ mode }) => mode)).toEqual(["swap", "warm"]);
    expect(facts.profiles[0]).toMatchObject({ untraceable: true, inputs: undefined });
    expect(log.lines.debug).toContainEqual(expect.stringMatching(/^a at the baseline: .*It broke/));
    expect(calls.filter((call) => / b$|stop|plain/.test(call))).toEqual([
      "stop",
      "stop",
      "plain",
      "probed b",
    ]);
    expect(calls.at(-1)).toBe("original a");
  });

  test("is a warning when a timed test fails once", async () => {
    const { facts, log, plain } = await baseline({
      run: inTurn(replied({ ...withTimer, failing: ["x"] }), replied(withTimer)),
    });
    expect([facts.serial, plain]).toEqual([undefined, undefined]);
    expect(log.lines.warn).toEqual([expect.stringContaining("a.test.ts > x may be flaky")]);
  });
});

describe("a failed plain run", () => {
  const many = listing("1", "2", "a.test.ts", "3");

  test("follows the first lasting failure, and stands once its test has failed again alone", async () => {
    const run = ({ unit }) => (unit === "a.test.ts" ? failed : passed);
    const ended = await baseline({ plain: red, run, start: many });
    expectRed(ended);
    expect(ended.calls.slice(1, 5)).toEqual(["probed 1", "probed 2", probed, original]);
    expect(ended.calls.slice(6)).toEqual(["stop", "plain", "start probed", original, original]);
  });

  test("needs no survey at all in a full baseline", async () => {
    const ended = await baseline({ ...full, plain: red, run: () => failed, start: many });
    expectRed(ended);
    expect([ended.calls.slice(2), ended.progress]).toEqual([[original, original], []]);
  });

  test("stands on any one failure that lasts, in any suspect unit", async () => {
    const plain = () => red(" FAIL  b.test.ts > z\n FAIL  a.test.ts > x\n FAIL  a.test.ts > y");
    const run = ({ unit }) => (unit === "a.test.ts" ? replied({ failing: ["x", "y"] }) : passed);
    const ended = await baseline({ ...full, plain, run, start: listing("b.test.ts", "a.test.ts") });
    expectRed(ended);
    expect(ended.calls.slice(2)).toEqual(["original b.test.ts", original, original]);
  });

  test("that points to no unit is repeated twice alone, before any survey", async () => {
    const ended = await baseline({ ...full, plain: () => red("Oops.") });
    expectRed(ended);
    expect(ended.calls).toEqual(["plain", "start probed", "stop", "plain", "plain"]);
  });

  test("is forgiven when such a repeat passes, whatever fails warm", async () => {
    const ended = await baseline({ ...full, plain: inTurn(red("Oops."), green), run: () => failed });
    expect([ended.plain, ended.facts.profiles[0].mode, plainRuns(ended)]).toEqual([green, "swap", 2]);
    expect(ended.calls.slice(2, 6)).toEqual(["stop", "plain", "start probed", probed]);
  });

  test("needs no repeat when the workers find its test flaky", async () => {
    let runs = 0;
    const ended = await baseline({ ...full, plain: red, run: () => (runs++ % 2 ? passed : failed) });
    expect([ended.plain, ended.flaky, plainRuns(ended)]).toEqual([{ ...red(), passed: true }, ["x"], 1]);
  });

  test("stands when only some of its tests are flaky", async () => {
    let runs = 0;
    const plain = () => red(" FAIL  a.test.ts > x\n FAIL  a.test.ts > y");
    expectRed(await baseline({ ...full, plain, run: () => (runs++ % 2 ? passed : failed) }));
  });

  test("does not stand on two tests that fail in turn", async () => {
    const plain = inTurn(red(" FAIL  a.test.ts > x\n FAIL  a.test.ts > y"), green);
    const run = inTurn(failed, replied({ failing: ["y"] }), passed);
    expect((await baseline({ ...full, plain, run })).flaky).toEqual(["x", "y"]);
  });

  test("makes its test flaky when a repeat passes", async () => {
    const run = () => replied({ tests: ["x", "y", testRecord("", { id: idOf("x", "b.test.ts") })] });
    const { plain, flaky } = await baseline({ ...full, plain: inTurn(red(), red(), green), run });
    expect([plain, flaky]).toEqual([green, ["x"]]);
  });

  test("stands without a repeat when some other test always fails warm", async () => {
    const ended = await baseline({ plain: inTurn(red(), green), run: () => replied({ failing: ["y"] }) });
    expectRed(ended);
  });
});

describe("with --skip-failing-tests", () => {
  const skipping = { plain: red, skipFailingTests: true };

  test("the tests that always fail are skipped, after a whole survey", async () => {
    const { plain, facts, calls } = await baseline({ ...skipping, run: () => failed });
    expect([plain, [...facts.skipped]]).toEqual([red(), [idOf("x")]]);
    expect(calls.slice(0, 4)).toEqual(["start probed", probed, original, "stop"]);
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
    expectRed(await baseline({ ...skipping, ...full, plain: () => run }));
  });
});
