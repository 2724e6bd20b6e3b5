import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createCosts } from "../../../../src/engines/warm/schedule/costs.ts";
import { createPlanner } from "../../../../src/engines/warm/schedule/planner.ts";
import { fails, idOf, mutantOf, profile, showTrial, testRecord } from "../scripted.ts";

/** A unit with 1 ms of overhead, and tests that take the given times. */
const unitOf = (id, times) =>
  profile(
    id,
    Object.entries(times).map(([name, ms]) => testRecord(name, { ms })),
  );
const reachOf = (unit, count = unit.tests.length) => ({
  unit,
  tests: unit.tests.slice(0, count),
  exact: false,
});
const numbered = (count) => Array.from({ length: count }, (_, index) => `t${index}`);

/** Each kill is a place in the mutant's file, a unit and a test's name. The mutant is at 1000. */
function plan(reaches, kills = []) {
  const planner = createPlanner(createCosts());
  for (const [start, unit, name, file = "src/a.ts"] of kills) {
    planner.noteKill(mutantOf("killed", { start, file }), unit, name && idOf(name));
  }
  return planner.plan(mutantOf("m", { start: 1000 }), reaches).map(showTrial);
}

test("the reaching tests run by themselves first, if that costs under half of the whole unit", () => {
  expect(plan([reachOf(unitOf("a", { x: 4, y: 6 }), 1)])).toEqual(["a[x]", "a"]);
  expect(plan([reachOf(unitOf("a", { x: 4, y: 5 }), 1)])).toEqual(["a"]);
});

test("a unit that only type-checks the mutant is loaded without any test", () => {
  const [a, b] = [unitOf("a", { x: 9 }), unitOf("b", { y: 9 })];
  expect(plan([reachOf(a, 0)])).toEqual(["a[]"]);
  expect(plan([reachOf(a, 0), reachOf(b)])).toEqual(["a[]", "b", "a"]);
});

describe("the opening", () => {
  /** Each test takes 1 ms, and hits the probes that `probesOf` gives for its index. */
  function probed(count, probesOf) {
    const tests = numbered(count).map((name, index) => testRecord(name, { probes: probesOf(index) }));
    return reachOf(profile("a", tests, { coverage: { tests } }));
  }

  test("is each test that hits a probe which none before it has", () => {
    expect(plan([probed(200, (index) => [0, Math.floor(index / 70)])])).toEqual(["a[t0,t70,t140]", "a"]);
  });

  test("is the first twelve of those, when all would cost too much", () => {
    expect(plan([probed(200, (index) => [index])])).toEqual([`a[${numbered(12)}]`, "a"]);
  });

  test("must cost under 0.6 of a run that fails a quarter of the way through", () => {
    expect(plan([reachOf(unitOf("a", { "s > x": 2, y: 15 }))])).toEqual(["a[s > x]", "a"]);
    expect(plan([reachOf(unitOf("a", { "s > x": 2, y: 14 }))])).toEqual(["a"]);
  });

  test("is tried in the first unit only", () => {
    const [a, b] = [unitOf("a", { "s > x": 1, y: 50 }), unitOf("b", { "s > z": 1, w: 90 })];
    expect(plan([reachOf(b), reachOf(a)])).toEqual(["a[s > x]", "a", "b"]);
  });
});

describe("the order of units", () => {
  const [a, b] = [unitOf("a", { x: 9 }), unitOf("b", { y: 9 })];
  const both = [reachOf(a), reachOf(b)];

  test("is cheapest first", () => {
    expect(plan([reachOf(a), reachOf(unitOf("b", { y: 8 }))])).toEqual(["b", "a"]);
  });

  test("prefers more reaching tests, but not at any cost", () => {
    expect(plan([reachOf(a), reachOf(unitOf("b", { y: 5, z: 6 }))])).toEqual(["b", "a"]);
    expect(plan([reachOf(unitOf("b", { y: 6, z: 6 })), reachOf(a)])).toEqual(["a", "b"]);
  });

  test.each([
    ["one kill beats none", [[0, b]], "b"],
    [
      "a nearer kill beats one further on",
      [
        [1100, a],
        [950, b],
      ],
      "b",
    ],
    [
      "a nearer kill beats one further back",
      [
        [900, a],
        [1050, b],
      ],
      "b",
    ],
    [
      "two kills within a line beat one on the spot",
      [
        [1000, a],
        [961, b],
        [1039, b],
      ],
      "b",
    ],
    [
      "two kills past a line do not",
      [
        [1000, a],
        [959, b],
        [1041, b],
      ],
      "a",
    ],
    ["a kill in another file counts for nothing", [[1000, b, "y", "src/b.ts"]], "a"],
    ["the latest 48 kills count", [[1000, b], ...Array(47).fill([1000, profile("c")])], "b"],
    ["older kills do not", [[1000, b], ...Array(48).fill([1000, profile("c")])], "a"],
  ])("%s", (_, kills, first) => {
    expect(plan(both, kills)[0]).toBe(first);
  });
});

describe("the guess", () => {
  const unit = unitOf("a", { slow: 400, x: 1, y: 3, z: 1 });

  test("is the one test with the best kills for its cost", () => {
    expect(
      plan(
        [reachOf(unit)],
        [
          [1000, unit, "y"],
          [990, unit, "z"],
        ],
      ),
    ).toEqual(["a[z]", "a"]);
    expect(
      plan(
        [reachOf(unit)],
        [
          [1000, unit, "y"],
          [0, unit, "x"],
        ],
      ),
    ).toEqual(["a[y]", "a"]);
  });

  test("is not made when it would save little", () => {
    expect(plan([reachOf(unit)], [[1000, unit, "slow"]])).toEqual(["a"]);
  });
});

test("whatever has killed before, each unit runs whole exactly once, and after its selections", () => {
  const units = fc.array(
    fc.record({
      times: fc.array(fc.nat(200), { minLength: 1, maxLength: 20 }),
      count: fc.nat(19),
      exact: fc.boolean(),
    }),
    { minLength: 1, maxLength: 4 },
  );
  fc.assert(
    fc.property(units, fc.array(fc.nat(2000)), (shapes, kills) => {
      const reaches = shapes.map(({ times, count, exact }, index) => ({
        ...reachOf(unitOf(`u${index}`, { ...times }), count + 1),
        exact,
      }));
      const planner = createPlanner(createCosts());
      for (const start of kills) {
        const { unit } = reaches[start % reaches.length];
        planner.noteKill(mutantOf("killed", { start }), unit, unit.tests[start % unit.tests.length].id);
      }
      const trials = planner.plan(mutantOf("m"), reaches);
      for (const { unit, tests, exact } of reaches) {
        const own = trials.filter((trial) => trial.unit === unit);
        expect(own.filter(({ select }) => !select)).toEqual([{ unit, exact }]);
        expect(own.at(-1).select).toBeUndefined();
        expect(own.filter((trial) => trial.exact !== exact)).toEqual([]);
        expect(tests.map(({ id }) => id)).toEqual(
          expect.arrayContaining(own.flatMap(({ select = [] }) => select)),
        );
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

test("a mutant that no test reaches meets the whole unit if it acts as a file loads", () => {
  const reach = { ...reachOf(unitOf("a", { x: 50, y: 50 }), 0), outsideTests: true };
  expect(createPlanner(createCosts()).plan(mutantOf("m"), [reach]).map(showTrial)).toEqual(["a"]);
});

describe("with infection probes", () => {
  const [a, b] = [unitOf("a", { x: 9, y: 1 }), unitOf("b", { z: 9 })];
  const uninfected = (unit) => ({ ...reachOf(unit), infected: [] });
  const checking = (unit) => ({ ...unit, coverage: { ...unit.coverage, checkedFiles: ["src/a.ts"] } });

  test("the infected tests go first, and a unit with none does not run", () => {
    expect(plan([uninfected(b), { ...reachOf(a), outsideTests: true, infected: a.tests.slice(1) }])).toEqual([
      "a[y]",
      "a",
    ]);
    expect(plan([uninfected(a), uninfected(b)])).toEqual([]);
  });

  test("one unit still checks the mutant's types", () => {
    expect(plan([uninfected(checking(a)), uninfected(checking(b))])).toEqual(["a[]"]);
    expect(plan([uninfected(checking(a)), reachOf(b)])).toEqual(["b", "a[]"]);
    expect(plan([uninfected(checking(a)), reachOf(checking(b))])).toEqual(["b"]);
  });
});

describe("a short run that keeps passing", () => {
  const reaches = [reachOf(unitOf("a", { x: 3, y: 6 }), 1)];

  /** Each entry is a mutant's place, and whether its first trial killed it. If not, it survived. */
  function planAfter(history, start) {
    const planner = createPlanner(createCosts());
    for (const [at, killed] of history) {
      const mutant = mutantOf("earlier", { start: at });
      const trials = planner.plan(mutant, reaches);
      planner.noteResults(
        mutant,
        killed ? [{ trial: trials[0], failure: fails("x") }] : trials.map((trial) => ({ trial })),
      );
    }
    return planner.plan(mutantOf("m", { start }), reaches).map(showTrial);
  }

  test("is left out, so that a likely survivor runs once", () => {
    expect(
      planAfter(
        [
          [0, false],
          [1000, false],
        ],
        2000,
      ),
    ).toEqual(["a"]);
    expect(
      planAfter(
        [
          [0, true],
          [500, false],
          [1000, false],
          [1500, true],
        ],
        2000,
      ),
    ).toEqual(["a[x]", "a"]);
  });

  test("beside survivors is left out only there", () => {
    const history = [
      [0, true],
      [1000, false],
      [1010, false],
      [1020, false],
    ];
    expect(planAfter(history, 1030)).toEqual(["a"]);
    expect(planAfter(history, 2000)).toEqual(["a[x]", "a"]);
  });
});
