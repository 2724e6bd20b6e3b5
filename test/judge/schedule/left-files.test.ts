import { expect, test } from "vitest";
import { leftForOthers } from "../../../src/judge/schedule/left-files.ts";
import { profile } from "../scripted.ts";

const factsWith = (profiles) => ({ profiles, wholes: new Map() });

const use = (left = {}, touched = [], varying = []) => ({ left, touched, varying });
const passed = (unit, files, inputs = []) => ({ unit, files, inputs });
const lock = { "run/lock": "1" };

test.each([
  ["reads it", { inputs: ["b", "run/lock"] }, true],
  ["writes it", { files: use({}, ["other", "run/lock"]) }, true],
  ["lists its folder", { inputs: ["run"] }, true],
  ["uses a path below it", { inputs: ["run/lock/x"] }, true],
  ["may use anything", { inputs: undefined }, true],
  ["uses like names", { inputs: ["run/locks", "run/loc", "ru", "."] }, false],
  ["is skipped", { inputs: ["run/lock"], mode: "skipped" }, false],
])("a file that only the mutant leaves, when another unit %s", (_, extra, matters) => {
  const [a, b] = [profile("a", [], { inputs: ["run/lock"] }), profile("b", [], extra)];
  expect(leftForOthers(factsWith([a, b]), [passed(a, use(lock))])).toBe(
    matters ? "it changes what a leaves at run/lock, which b may use" : undefined,
  );
});

test.each([
  ["the same", use(lock), use(lock), false],
  ["something else", use(lock), use({ "run/lock": "2" }), true],
  ["nothing", use(lock), undefined, true],
  ["something else, as each run does", use(lock, [], ["run/lock"]), use({ "run/lock": "2" }), false],
  ["nothing, where each run leaves something else", use(lock, [], ["run/lock"]), use(), true],
])("a mutant that leaves %s in the place of the original's file", (_, usual, now, matters) => {
  const [a, b] = [profile("a", [], { files: usual }), profile("b", [], { inputs: ["run/lock"] })];
  expect(leftForOthers(factsWith([a, b]), [passed(a, now)]) !== undefined).toBe(matters);
});

test.each([
  ["another such name", "<tmp>/job-ccc", undefined, false],
  ["a file below one", "<tmp>/job-ccc/out", undefined, false],
  ["another such name, in a folder that the other lists", "<tmp>/job-ccc", ["<tmp>"], true],
  ["a name of another kind", "<tmp>/lock", undefined, true],
])(
  "a unit names what it leaves anew in each run, and with the mutant leaves %s",
  (_, path, inputs, matters) => {
    const files = use({ "<tmp>/job-bbb": "1" }, [], ["<tmp>/job-aaa", "<tmp>/job-bbb"]);
    const [a, b] = [profile("a", [], { files }), profile("b", [], { inputs })];
    expect(leftForOthers(factsWith([a, b]), [passed(a, use({ [path]: "1" }))]) !== undefined).toBe(matters);
  },
);

test.each(["lock", "run/deep/lock"])(
  "the root shows only its own files, and a folder all below it: %s",
  (path) => {
    const [a, b] = [profile("a"), profile("b", [], { inputs: [path === "lock" ? "." : "run"] })];
    expect(leftForOthers(factsWith([a, b]), [passed(a, use({ [path]: "1" }))])).toContain(path);
  },
);

test("what a unit uses only with the mutant counts", () => {
  const [a, b] = [profile("a"), profile("b")];
  const reading = passed(b, undefined, ["run/lock"]);
  expect(leftForOthers(factsWith([a, b]), [passed(a, use(lock)), reading])).toContain("which b may use");
  expect(leftForOthers(factsWith([a, b]), [passed(a, use(lock), ["run/lock"])])).toBeUndefined();
});
