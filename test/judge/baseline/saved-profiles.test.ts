import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { prepareTexts } from "../../../src/instrument/texts.ts";
import { restorer, unitsToSave } from "../../../src/judge/baseline/saved-profiles.ts";
import { emptyRecording } from "../../../src/runtime/core/protocol.ts";
import { factsWith, profile, startupOf, testRecord } from "../scripted.ts";

const text = `import { log } from "./log.ts";
export function called() { return 1; }
export const other = () => { log(2); };
export const limit = 3;
`;

/** A job with a mutant on each of these digits. `earlier` is a target before it, which shifts every number. */
function job(digits, own = text, earlier = false) {
  const files = { ...(earlier && { "0.ts": "for (;;) f(1);" }), "a.ts": own };
  const sources = new Map(
    Object.entries(files).map(([file, each]) => [file, { file, text: each, encoding: "utf8" }]),
  );
  const mutants = [...sources.values()].flatMap(({ file, text: each }) =>
    [...digits]
      .filter((digit) => each.includes(digit))
      .map((digit) => {
        const start = each.indexOf(digit);
        return { checksum: file + digit, file, start, end: start + 1, replacement: "0" };
      }),
  );
  const texts = prepareTexts(sources, mutants, { outlines: true });
  return { texts, first: texts.outlineOf("a.ts").entries[0] };
}

function saved({ texts, first }, extra = {}, facts = {}) {
  const coverage = { ...emptyRecording(), tests: [testRecord("x", { probes: [first] })], ...extra.coverage };
  const unit = profile("t", ["x"], { origin: "healthy", inputs: ["t", "a.ts"], ...extra, coverage });
  return JSON.parse(JSON.stringify(unitsToSave(factsWith([unit], facts), texts)));
}

const hitsAfter = ([{ data }], { texts }, changed = []) =>
  restorer(() => ({ data, changed, sharedInputs: [] }), texts)("t")?.profile.coverage.tests[0].probes;

test("a profile comes back with the probes' new numbers", () => {
  const later = job("123", text, true);
  expect(later.first).toBeGreaterThan(0);
  expect(hitsAfter(saved(job("123")), later)).toEqual([later.first]);
});

test.each([
  ["in a function that it never called", "2", text.replace("log(2)", "log(2, 'more')"), []],
  [
    "there, but the job has a mutant in one that it called",
    "12",
    text.replace("log(2)", "log(2, 'more')"),
    undefined,
  ],
  [
    "there, but the job has a mutant outside any function",
    "23",
    text.replace("log(2)", "log(2, 'more')"),
    undefined,
  ],
  ["that takes away an import's last use", "2", text.replace("log(2)", "f(2)"), undefined],
  ["in a function that it called", "2", text.replace("1", "4"), undefined],
  ["outside any function", "2", text.replace("3", "4"), undefined],
  ["to a function's parameters", "2", text.replace("() =>", "(a) =>"), undefined],
])("after an edit %s", (_, digits, edited, expected) => {
  expect(hitsAfter(saved(job("2")), job(digits, edited), ["a.ts"])).toEqual(expected);
});

test("a unit that starts processes is kept for any job whose targets it has not opened", () => {
  const starting = {
    inputs: undefined,
    unopened: ["a.ts"],
    coverage: { tests: [testRecord("x")] },
    sharing: { services: [] },
  };
  const units = saved(job("1"), starting);
  expect(units).toMatchObject([{ inputs: [], anyFileBut: ["a.ts"] }]);
  expect([hitsAfter(units, job("2")), hitsAfter(units, job("1", text, true))]).toEqual([[], undefined]);
  expect(saved(job("1", text, true), starting)).toEqual([]);
});

const frozen = (version) =>
  JSON.parse(readFileSync(new URL(`../../frozen/profile-v${version}.json`, import.meta.url), "utf8"));

test("data of version 2 is read, and the unit of version 1 runs again", () => {
  const later = job("123", text, true);
  expect(hitsAfter([{ data: frozen(2) }], later)).toEqual([later.first]);
  expect(hitsAfter([{ data: frozen(1) }], later)).toBeUndefined();
});

test("it does not outlast a change to any other input, or to a text that it read", () => {
  expect(hitsAfter(saved(job("2")), job("2"), ["t"])).toBeUndefined();
  const reading = saved(job("2"), { coverage: { textFiles: ["a.ts"] } });
  expect(hitsAfter(reading, job("2", text.replace("log(2)", "log(2, 4)")), ["a.ts"])).toBeUndefined();
});

test("it says nothing of a file that has since become a target, and data of another version says nothing at all", () => {
  expect(hitsAfter(saved(job("1"), { inputs: ["t", "a.ts", "0.ts"] }), job("1", text, true))).toBeUndefined();
  expect(hitsAfter([{ data: { ...saved(job("1"))[0].data, version: 0 } }], job("1"))).toBeUndefined();
});

test("its counts of iterations hold only while the loops keep their numbers", () => {
  const looping = `${text}while (f());`;
  const units = saved(job("1", looping), { coverage: { loops: { 0: 5000 } } });
  expect([hitsAfter(units, job("1", looping)), hitsAfter(units, job("1", looping, true))]).toEqual([
    [0],
    undefined,
  ]);
});

test.each([
  ["gave trouble", { origin: undefined }],
  ["may have used anything", { inputs: undefined }],
  ["used a port", { sharing: { services: [] } }],
  ["ran a target that it did not load", { inputs: ["t"] }],
  ["ran beside a set-up that runs a target", {}, { startup: startupOf({ probes: [0] }) }],
  ["must run alone", {}, { serial: "it does" }],
])("nothing is saved of a unit that %s", (_, extra, facts) => {
  expect(saved(job("1"), extra, facts)).toEqual([]);
});
