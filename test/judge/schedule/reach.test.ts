import { expect, test } from "vitest";
import { swapOnlyProfile } from "../../../src/judge/baseline/profile.ts";
import { indexReach } from "../../../src/judge/schedule/reach.ts";
import { emptyRecording } from "../../../src/runtime/core/protocol.ts";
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
  ["its file is type-checked", covering({ checkedFiles: ["src/a.ts"] }), ["a[]"]],
  ["another file is type-checked", covering({ checkedFiles: ["src/b.ts"] }), []],
  ["a unit that is not warm type-checks it", covering({ checkedFiles: ["src/a.ts"] }, { mode: "swap" }), []],
  ["its enums are copied into another module", covering({ inlinedFiles: ["src/a.ts"] }), ["a[x,y] exact"]],
])("a mutant's reach when %s", (_, unit, expected) => {
  expect(reach([unit])).toEqual(expected);
});

test("mutants at one probe share their reach", () => {
  const index = indexReach(factsWith([covering(byY)]), texts);
  expect(index(mutant)[0].tests).toEqual([testRecord("y")]);
  expect(index(mutantOf("other", { start: 1 }))).toBe(index(mutant));
});

test("only a plain run can decide what the set-up runs or builds", () => {
  expect(reach([covering(byY)], { startup: startupOf({ probes: [1] }) })).toBeUndefined();
});

test("a unit that never runs warm reaches every mutant, and leaves to a plain run what no other reaches", () => {
  const browser = swapOnlyProfile("b", "it runs in a browser");
  expect(reach([covering(byY), browser])).toEqual(["a[y]", "b[] exact"]);
  expect(reach([covering({}), browser])).toBeUndefined();
});

test("a mutant that acts as its file loads reaches every unit that loads it", () => {
  const units = [covering({}, { inputs: ["src/a.ts"] }), covering(byY, {}, "b"), covering({}, {}, "c")];
  const index = indexReach(factsWith(units), texts);
  expect(index({ ...mutant, actsOnLoad: true })).toMatchObject([
    { unit: units[0], tests: [], mayDiffer: true },
    { unit: units[1], tests: [testRecord("y")], mayDiffer: true },
  ]);
  expect(index(mutant)).toHaveLength(1);
});

const reachedByBoth = (probes, extra = {}) => ({
  tests: [testRecord("x", { probes: [1] }), testRecord("y", { probes })],
  ...extra,
});

test.each([
  ["one test hits its probe for that", covering(reachedByBoth([1, 7])), true],
  ["no test does", covering(reachedByBoth([1])), false],
  ["only a test that does not reach it does", covering(reachedByBoth([7])), true],
  ["an import does", covering(reachedByBoth([1], { probes: [7] })), true],
  ["the probe's text is read", covering(reachedByBoth([1], { textProbes: [7] })), true],
  ["the unit is untraceable", covering(reachedByBoth([1]), { untraceable: true, inputs: undefined }), true],
  ["the unit passes only in a plain run", covering(reachedByBoth([1]), { mode: "swap" }), true],
])("whether a mutant may make a difference when %s", (_, unit, expected) => {
  expect(indexReach(factsWith([unit]), texts)({ ...mutant, differs: 7 })[0].mayDiffer).toBe(expected);
});
