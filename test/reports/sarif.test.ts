import { createRequire } from "node:module";
import { join } from "node:path";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { execaSync } from "execa";
import { expect, test } from "vitest";
import { sarifReport } from "../../src/reports/sarif.ts";
import { tempProject } from "../support/project.ts";
import { resultOf, sampleResult, textOf, trickyResult } from "./support.ts";

// The schema is of draft 4. It uses nothing that draft 7 reads differently, but for these two keys.
const {
  $schema: _draft,
  id: _id,
  ...schema
} = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);

function validRun(result) {
  const log = JSON.parse(textOf(sarifReport(result)));
  validate(log);
  expect(validate.errors).toBeNull();
  return log.runs[0];
}

test("each undetected mutant is a result, with its checksum and its path in the repository", () => {
  const result = sampleResult(tempProject());
  execaSync("git", ["init", "-q", join(result.root, "..")]);
  const { results, tool, invocations } = validRun(result);
  expect(results.map(({ partialFingerprints }) => partialFingerprints.primaryLocationLineHash)).toEqual(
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
