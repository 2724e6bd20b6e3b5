import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { execaSync } from "execa";
import { expect, test } from "vitest";
import { writeReportFiles } from "../../src/report/files/files.ts";
import { sarifReport } from "../../src/report/files/sarif.ts";
import { silentLog } from "../../src/util/log.ts";
import { tempProject } from "../support/project.ts";
import { mutantOf, optionsFor, resultOf, sampleResult, textOf, trickyResult } from "./support.ts";

// The schema is of draft 4. It uses nothing that draft 7 reads differently, but for these two keys.
const {
  $schema: _draft,
  id: _id,
  ...schema
} = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);

function validRun(result) {
  const log = JSON.parse(textOf(sarifReport(result, expect.unreachable)));
  validate(log);
  expect(validate.errors).toBeNull();
  return log.runs[0];
}

test("each undetected mutant is a result, with its checksum and its path in the repository", () => {
  const result = sampleResult(tempProject());
  execaSync("git", ["init", "-q", join(result.root, "..")]);
  const { results, tool, invocations } = validRun(result);
  expect(results.map(({ fingerprints }) => fingerprints["mutestChecksum/v1"])).toEqual(
    result.mutants.slice(0, 2).map(({ checksum }) => checksum),
  );
  expect(results.map(({ ruleIndex }) => tool.driver.rules[ruleIndex].id)).toEqual([
    "branch/if",
    "expression/comparison",
  ]);
  expect(results[1].locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: "project/src/age.ts" },
    region: { startLine: 3, startColumn: 14, endLine: 3, endColumn: 16 },
  });
  expect(invocations[0].executionSuccessful).toBe(false);
  expect(JSON.stringify(invocations)).toMatch(/project\/src\/broken.ts.*exited with 7/);
});

test("a run without findings has an empty list, which closes old alerts", () => {
  expect(validRun(resultOf(tempProject(), [], []))).toMatchObject({
    results: [],
    invocations: [{ executionSuccessful: true }],
  });
});

test("users' text makes no link, placeholder or other URI", () => {
  const result = trickyResult(tempProject());
  const [{ message, locations }] = validRun(result).results;
  expect(message.text).toContain("\\[a\\](b) {{0}}");
  const { pathname } = new URL(locations[0].physicalLocation.artifactLocation.uri, "file:///");
  expect(decodeURIComponent(pathname)).toBe(`/${result.sources[0].file}`);
});

/** Writes the report of a run with `count` survivors, each changed by what `fieldsOf` gives for its number. */
async function reportOfMany(count, fieldsOf) {
  const { root, sources, mutants } = sampleResult(tempProject());
  const many = Array.from({ length: count }, (_, n) => ({
    ...mutants[1],
    checksum: n.toString(16).padStart(32, "0"),
    ...fieldsOf(n),
  }));
  const [sarif, warnings] = [join(root, "r.sarif"), []];
  const log = { ...silentLog, warn: (message) => warnings.push(message) };
  await writeReportFiles(resultOf(root, sources, many), optionsFor(root, { sarif }), log);
  const text = readFileSync(sarif, "utf8");
  const [{ results, invocations }] = JSON.parse(text).runs;
  const notes = invocations[0].toolExecutionNotifications.map(({ message }) => message.text);
  return { text, results, notes, warnings };
}

test("past 25,000 results, those that no test reaches are left out first, with a note", async () => {
  const { results, notes, warnings } = await reportOfMany(
    25_001,
    (n) => n === 7 && { status: "no-coverage" },
  );
  expect(results.filter(({ properties }) => properties.status === "Survived")).toHaveLength(25_000);
  expect(results).toHaveLength(25_000);
  expect(warnings).toEqual([expect.stringContaining("leaves out 1 of 25001 undetected mutants")]);
  expect(notes).toEqual(warnings);
});

test("the report is at most 10 MB when gzipped", async () => {
  const noise = (n) => createHash("shake256", { outputLength: 60_000 }).update(String(n)).digest("base64");
  const { text, results, warnings } = await reportOfMany(200, (n) => ({ replacement: noise(n) }));
  expect(gzipSync(text).length).toBeLessThanOrEqual(10_000_000);
  expect(results.length).toBeGreaterThan(140);
  expect(warnings).toEqual([expect.stringContaining(`leaves out ${200 - results.length} of 200`)]);
});

test("mutants without a verdict are listed up to a limit, and counted in full", async () => {
  const { notes } = await reportOfMany(1001, () => ({ status: "error" }));
  expect(notes.filter((note) => note.startsWith("Mutant "))).toHaveLength(1000);
  expect(notes.join("\n")).toMatch(/Only the first 1000 [^]* 1001 mutants got no verdict/);
});

test("a line's hash is the one that GitHub's upload action gives it", () => {
  const source = { file: "a.js", text: " a\r\nb\n  \t\tc\n d", encoding: "utf8" };
  const { results } = validRun(
    resultOf(tempProject(), [source], [mutantOf(source, "a", "x"), mutantOf(source, "d", "x")]),
  );
  expect(results.map(({ partialFingerprints }) => partialFingerprints.primaryLocationLineHash)).toEqual([
    "271789c17abda88f:1",
    "a23a3dc5e078b07b:1",
  ]);
});
