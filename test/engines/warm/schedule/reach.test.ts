import { expect, test } from "vitest";
import { swapOnlyProfile } from "../../../../src/engines/warm/baseline/profile.ts";
import { indexReach } from "../../../../src/engines/warm/schedule/reach.ts";
import { emptyRecording } from "../../../../src/worker/protocol.ts";
import { factsWith, mutantOf, nameOf, profile, startupOf, testRecord, texts } from "../scripted.ts";

const covering = (coverage, extra = {}, id = "a") =>
  profile(id, ["x", "y"], { coverage: { ...emptyRecording(), ...coverage }, ...extra });
const byY = { tests: [testRecord("x", { probes: [2] }), testRecord("y", { probes: [1], ms: 99 })] };
const mutant = mutantOf("m", { start: 1 });

const reach = (profiles, extra) =>
  indexReach(
    factsWith(profiles, extra),
    texts,
  )(mutant)?.map(
    ({ unit, tests, exact }) => `${unit.id}[${tests.map(({ id }) => nameOf(id))}]${exact ? " exact" : ""}`,
  );

test.each([
  ["a test hits its probe", covering(byY), ["a[y]"]],
  ["nothing hits its probe", covering({ probes: [2] }), []],
  ["an import hits its probe", covering({ ...byY, probes: [1] }), ["a[x,y]"]],
  ["its function's text is read", covering({ textProbes: [1] }), ["a[x,y] exact"]],
  ["its file is read", covering({ textFiles: ["src/a.ts"] }), ["a[x,y] exact"]],
  ["the unit starts a process", covering({}, { untraceable: true, inputs: undefined }), ["a[x,y] exact"]],
  [
    "probes fail a unit that loads its file",
    covering({}, { untraceable: true, inputs: ["src/a.ts"] }),
    ["a[x,y] exact"],
  ],
  ["probes fail a unit that does not", covering({}, { untraceable: true }), []],
  ["a traceable unit only loads its file", covering({}, { inputs: ["src/a.ts"] }), []],
  ["the unit is skipped", covering(byY, { mode: "skipped" }), []],
  ["its file is type-checked", covering({ checkedFiles: ["src/a.ts"] }), ["a[] exact"]],
  ["another file is type-checked", covering({ checkedFiles: ["src/b.ts"] }), []],
  ["a unit that is not warm type-checks it", covering({ checkedFiles: ["src/a.ts"] }, { mode: "fresh" }), []],
  ["a test ran only with probes", covering({ tests: [testRecord("z", { probes: [1] })] }), ["a[z]"]],
])("a mutant's reach when %s", (_, unit, expected) => {
  expect(reach([unit])).toEqual(expected);
});

test("tests have the times of the run without probes, and mutants at one probe share their reach", () => {
  const index = indexReach(factsWith([covering(byY)]), texts);
  expect(index(mutant)[0].tests).toEqual([testRecord("y")]);
  expect(index(mutantOf("other", { start: 1 }))).toBe(index(mutant));
});

test("only a plain run can decide what the set-up runs or builds", () => {
  expect(reach([covering(byY)], { startup: startupOf({ probes: [1] }) })).toBeUndefined();
  expect(reach([covering(byY)], { staleFiles: new Set(["src/a.ts"]) })).toBeUndefined();
});

test("a unit that never runs warm reaches every mutant, and leaves to a plain run what no other reaches", () => {
  const browser = swapOnlyProfile("b", "it runs in a browser");
  expect(reach([covering(byY), browser])).toEqual(["a[y]", "b[] exact"]);
  expect(reach([covering({}), browser])).toBeUndefined();
});

test("a mutant that acts as its file loads reaches every unit that loads it, outside its tests", () => {
  const units = [covering({}, { inputs: ["src/a.ts"] }), covering(byY, {}, "b"), covering({}, {}, "c")];
  const index = indexReach(factsWith(units), { ...texts, actsOnLoad: ({ checksum }) => checksum === "m" });
  expect(index(mutant)).toEqual([
    { unit: units[0], tests: [], exact: false, outsideTests: true },
    { unit: units[1], tests: [testRecord("y")], exact: false },
  ]);
  expect(index(mutantOf("other", { start: 1 }))).toHaveLength(1);
  expect(indexReach(factsWith([covering({ probes: [1] })]), texts)(mutant)[0].outsideTests).toBe(true);
});

const reachedByBoth = (probes, extra = {}) => ({
  tests: [testRecord("x", { probes: [1] }), testRecord("y", { probes })],
  ...extra,
});

test.each([
  ["one test hits its infection probe", covering(reachedByBoth([1, 7])), ["y"]],
  ["no test does", covering(reachedByBoth([1])), []],
  ["only a test that does not reach it does", covering(reachedByBoth([7])), ["y"]],
  ["an import reaches it and a test hits the probe", covering(reachedByBoth([7], { probes: [1] })), ["y"]],
  ["an import hits the probe", covering(reachedByBoth([1], { probes: [7] })), undefined],
  ["the probe's text is read", covering(reachedByBoth([1], { textProbes: [7] })), undefined],
  [
    "the unit is untraceable",
    covering(reachedByBoth([1]), { untraceable: true, inputs: undefined }),
    undefined,
  ],
  [
    "the unit's set-up is nondeterministic",
    covering(reachedByBoth([1]), { nondeterministic: true }),
    undefined,
  ],
  ["the unit passes only in a plain run", covering(reachedByBoth([1]), { mode: "swap" }), undefined],
  [
    "a test that reaches it is nondeterministic",
    covering(reachedByBoth([1]), { tests: [testRecord("x", { nondeterministic: true }), testRecord("y")] }),
    ["x"],
  ],
])("a mutant's infected tests when %s", (_, unit, expected) => {
  const [{ infected }] = indexReach(factsWith([unit]), texts)({ ...mutant, infection: 7 });
  expect(infected?.map(({ id }) => nameOf(id))).toEqual(expected);
});
