import { expect, test } from "vitest";
import { saveLastRun } from "../../src/cache/last-run.ts";
import { resolveOptions } from "../../src/config/resolve.ts";
import { objectOrigin } from "../../src/config/settings.ts";
import { planRun } from "../../src/run/plan.ts";
import { silentLog } from "../../src/util/log.ts";
import { initRepo } from "../support/git.ts";
import { tempProject, writeFiles } from "../support/project.ts";

const code = (count) =>
  Array.from({ length: count }, (_, at) => `export const f${at} = (x) => x < ${at};\n`).join("");
const project = (files = {}) =>
  tempProject({ "package.json": "{}", "src/a.ts": code(3), "src/b.ts": code(2), ...files });
const comparisons = { disable: ["*"], enable: ["expression/comparison"] };
const places = (mutants) => mutants.map(({ file, location }) => `${file}:${location.start.line}`);

async function plan(cwd, given = {}, log = silentLog) {
  return planRun(await resolveOptions({ ...comparisons, ...given }, objectOrigin(cwd, "test")), log);
}

test("only takes unique prefixes", async () => {
  const dir = project({ "src/c.ts": code(17) });
  const { mutants } = await plan(dir);
  const chosen = await plan(dir, {
    only: [mutants[1].checksum.slice(0, 8).toUpperCase(), mutants[1].checksum],
  });
  expect(places(chosen.mutants)).toEqual(["src/a.ts:2"]);
  expect(chosen.sources.map(({ file }) => file)).toEqual(["src/a.ts"]);

  const shared = mutants
    .map(({ checksum }) => checksum[0])
    .find((digit, at, digits) => digits.indexOf(digit) < at);
  await expect(plan(dir, { only: [shared] })).rejects.toThrow(`checksums start with ${shared}`);
  await expect(plan(dir, { only: ["0".repeat(32)] })).rejects.toThrow("no mutant of the targets");
});

test("a retest needs neither the targets nor the mutators of the last run", async () => {
  const dir = project({ "scripts/s.ts": code(3) });
  await expect(plan(dir, { survivors: true })).rejects.toMatchObject({ exitCode: 2 });

  const first = await plan(dir, { targets: ["scripts"] });
  const statuses = ["killed", "survived", "no-coverage"];
  const mutants = first.mutants.map((mutant, at) => ({ ...mutant, status: statuses[at] }));
  saveLastRun({ root: dir, sources: first.sources, mutants });
  const plain = { disable: [], enable: [] };
  expect(places((await plan(dir, { ...plain, survivors: true })).mutants)).toEqual([
    "scripts/s.ts:2",
    "scripts/s.ts:3",
  ]);
  expect(places((await plan(dir, { ...plain, only: [mutants[0].checksum] })).mutants)).toEqual([
    "scripts/s.ts:1",
  ]);

  writeFiles(dir, { "scripts/s.ts": code(2) });
  const warnings = [];
  const rest = await plan(dir, { survivors: true }, { ...silentLog, warn: (text) => warnings.push(text) });
  expect(places(rest.mutants)).toEqual(["scripts/s.ts:2"]);
  expect(warnings).toEqual([expect.stringContaining("Not retesting 1 of the 2")]);
});

test("since keeps the touched mutants, also once a test has changed", async () => {
  const dir = initRepo(project());
  expect(await plan(dir, { since: "main" })).toMatchObject({ mutants: [], sources: [] });

  writeFiles(dir, { "src/b.ts": code(3) });
  const changed = await plan(dir, { since: "main" });
  expect(places(changed.mutants)).toEqual(["src/b.ts:3"]);
  expect((await plan(dir, { since: "main", targets: ["src/b.ts:1-2"] })).mutants).toEqual([]);

  writeFiles(dir, { "src/a.test.ts": "" });
  expect(places((await plan(dir, { since: "main" })).mutants)).toEqual(["src/b.ts:3"]);
});

test("shards in different checkouts share a plan and make up the whole, ignored mutants included", async () => {
  const files = { "src/c.ts": code(2), "known.txt": "" };
  files["known.txt"] = (await plan(project(files))).mutants[0].checksum;
  const given = { blacklist: "known.txt" };
  const whole = await plan(project(files), given);
  const shards = await Promise.all(
    [1, 2, 3].map((index) => plan(project(files), { ...given, shard: `${index}/3` })),
  );
  expect(shards.map(({ mutants }) => mutants.length)).toEqual([2, 2, 2]);
  expect(shards.flatMap(({ mutants }) => places(mutants)).sort()).toEqual(places(whole.mutants));
  expect(shards.flatMap(({ ignored }) => places(ignored))).toEqual(["src/a.ts:1"]);
  expect(new Set(shards.map(({ shard }) => shard.plan)).size).toBe(1);
  expect((await plan(project(), { shard: "1/3" })).shard.plan).not.toBe(shards[0].shard.plan);
});
