import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import { encodeText } from "../../src/model/source.ts";
import { readJsonReport } from "../../src/report/files/json-read.ts";
import { jsonReport } from "../../src/report/files/json.ts";
import { repo, tempProject } from "../support/project.ts";
import { resultOf, sampleResult, textOf, trickyResult } from "./support.ts";

const schema = createRequire(import.meta.url)(
  "mutation-testing-report-schema/mutation-testing-report-schema.json",
);
const validate = addFormats(new Ajv({ strict: false })).compile(schema);
const frozen = join(repo, "test/frozen/report-v1.json");

test.each([
  ["every verdict", sampleResult()],
  ["tricky text", trickyResult()],
  ["no mutants", resultOf(undefined, [], [], { shard: { index: 2, total: 3, plan: "p" } })],
])("a report of %s is valid, and reads back the same", (_, result) => {
  const text = textOf(jsonReport(result));
  validate(JSON.parse(text));
  expect(validate.errors).toBeNull();
  expect(readJsonReport(join(tempProject({ "r.json": text }), "r.json"))).toEqual(result);
});

test("version 1 is still read and written", () => {
  expect(readJsonReport(frozen)).toEqual(sampleResult());
  expect(JSON.parse(textOf(jsonReport(sampleResult())))).toMatchObject({
    ...JSON.parse(readFileSync(frozen, "utf8")),
    framework: { name: "mutest" },
  });
});

test.each(["utf8-bom", "utf16le"])("a report that a shell saved as %s is read", (encoding) => {
  const path = join(tempProject(), "r.json");
  writeFileSync(path, encodeText(readFileSync(frozen, "utf8").replaceAll("\n", "\r\n"), encoding));
  expect(readJsonReport(path)).toEqual(sampleResult());
});

test("a test's name is written once, however many mutants it reaches", () => {
  const result = sampleResult();
  const tests = () =>
    Array.from({ length: 1000 }, (_, index) => ({ file: "a.test.ts", name: `case ${index}.` }));
  for (const mutant of result.mutants) mutant.coveredBy = tests();
  const text = textOf(jsonReport(result));
  expect(text.match(/case 999\./g)).toHaveLength(1);
  const { coveredBy } = JSON.parse(text).files["src/age.ts"].mutants[0];
  expect(new Set(coveredBy).size).toBe(1000);
  expect(coveredBy.join("").length).toBeLessThan(2000);
});

test.each([
  ["cut short", (text) => text.slice(0, 300), "JSON"],
  ["in a code page", (text) => Buffer.from(text.replace("ticks", "é"), "latin1"), "not UTF-8"],
  ["of another tool", (text) => text.replace('"config"', '"other"'), "mutest did not write it"],
  ["of a later version", (text) => text.replace('"version":1,', '"version":2,'), "its format is version 2"],
  ["with an unknown status", (text) => text.replace("Survived", "Dozing"), "src/age.ts.mutants.1.status"],
  [
    "with an unknown test",
    (text) => text.replace('"killedBy":["0"]', '"killedBy":["z"]'),
    "no test has the id z",
  ],
  [
    "with a place outside its source",
    (text) => text.replace('"line":2', '"line":99'),
    "src/age.ts has no 99:16",
  ],
])("a report %s is refused by name", (_, damage, cause) => {
  const path = join(tempProject({ "r.json": damage(readFileSync(frozen, "utf8")) }), "r.json");
  expect(() => readJsonReport(path)).toThrow(path);
  expect(() => readJsonReport(path)).toThrow(cause);
});

test("a report over the limit is refused by its size", () => {
  const path = join(tempProject({ "r.json": "" }), "r.json");
  truncateSync(path, 600 * 2 ** 20);
  expect(() => readJsonReport(path)).toThrow("over the limit of 512 MB");
});
