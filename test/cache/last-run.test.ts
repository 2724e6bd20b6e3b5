import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execaSync } from "execa";
import { expect, test } from "vitest";
import { lastUndetected, lastVerdicts, saveLastRun } from "../../src/cache/last-run.ts";
import { stateDir } from "../../src/project/state.ts";
import { sampleResult } from "../report/support.ts";
import { repo, tempProject } from "../support/project.ts";

const frozen = () => readFileSync(join(repo, "test/frozen/last-run-v1.json"), "utf8");
const [unreached, survivor] = sampleResult().mutants;

test("version 1 is still read and written", () => {
  const root = tempProject({ ".mutest/last-run.json": frozen() });
  expect(lastUndetected(root)).toEqual([unreached.checksum, survivor.checksum]);
  expect(sampleResult().mutants).toMatchObject(
    lastVerdicts(root).map(({ source: _digest, ...verdict }) => JSON.parse(JSON.stringify(verdict))),
  );
  const fresh = tempProject();
  saveLastRun(sampleResult(fresh));
  expect(JSON.parse(readFileSync(join(fresh, ".mutest/last-run.json"), "utf8"))).toEqual(
    JSON.parse(frozen()),
  );
});

test.each([
  ["with --only amends the last run", [survivor.checksum], [unreached.checksum]],
  ["of other targets is the last run", [], []],
])("a partial run %s, and keeps the other verdicts", (_, only, undetected) => {
  const whole = sampleResult(tempProject());
  saveLastRun(whole);
  saveLastRun({ ...whole, mutants: [{ ...survivor, status: "killed" }] }, { only });
  expect(lastUndetected(whole.root)).toEqual(undetected);
  const statuses = lastVerdicts(whole.root).map(({ status }) => status);
  expect(statuses).toEqual(["killed", "no-coverage", "killed", "skipped", "ignored", "error", "timeout"]);
});

test.each([
  ["missing", () => undefined],
  ["cut short", (text) => text.slice(0, 200)],
  ["of a later version", (text) => text.replace('"version":1', '"version":2')],
  ["of another shape", (text) => text.replace('"survived"', "7")],
])("a file that is %s counts as no run, until the next", (_, damage) => {
  const text = damage(frozen());
  const root = tempProject(text ? { ".mutest/last-run.json": text } : {});
  expect(() => lastUndetected(root)).toThrow(expect.objectContaining({ exitCode: 2 }));
  saveLastRun(sampleResult(root));
  expect(lastUndetected(root)).toHaveLength(2);
});

test("the state folder hides itself from git", () => {
  const root = tempProject({ "seen.ts": "" });
  execaSync("git", ["init", "-q"], { cwd: root });
  saveLastRun(sampleResult(root));
  expect(execaSync("git", ["status", "--porcelain"], { cwd: root }).stdout).toBe("?? seen.ts");
});

test("a file in the state folder's place is a usage error", () => {
  expect(() => stateDir(tempProject({ ".mutest": "" }))).toThrow(expect.objectContaining({ exitCode: 2 }));
});
