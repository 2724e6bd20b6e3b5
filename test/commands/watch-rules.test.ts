import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scanProject } from "../../src/session/scan.ts";
import { createGaps } from "../../src/session/watch/gaps.ts";
import { mayMatter } from "../../src/session/watch/saves.ts";
import { watchFiles } from "../../src/session/watch/watcher.ts";
import { silentLog } from "../../src/util/log.ts";
import { tempProject } from "../support/project.ts";
import { saving } from "../support/watching.ts";

test.each([
  ["src/a.ts", "edited", "listed", true],
  ["test/a.test.ts.snap", "edited", "listed", true],
  ["yarn.lock", "edited", "listed", true],
  ["test/new.csv", "added", "listed", true],
  ["test/old.csv", "edited", "read", true],
  [".env.test", "added", "ignored", true],
  ["output.txt", "edited", "listed", false],
  ["dist/a.js", "edited", "ignored", false],
  ["coverage/index.html", "added", "ignored", false],
])("%s, %s and %s, starts a round: %s", (file, kind, known, expected) => {
  expect(
    mayMatter({ file, kind }, { isListed: () => known === "listed", isRead: () => known === "read" }),
  ).toBe(expected);
});

test("a gap is closed once, also across a cancelled round, and is new when it opens again", () => {
  const verdicts = (statuses) => Object.entries(statuses).map(([checksum, status]) => ({ checksum, status }));
  const gaps = createGaps();
  expect(
    gaps.finish(verdicts({ a: "survived", b: "survived", c: "no-coverage", d: "killed" })).scoreBefore,
  ).toBeUndefined();
  const live = verdicts({ a: "killed", b: "timeout", c: "skipped", d: "killed" });
  expect(live.map(gaps.closes)).toEqual([true, true, false, false]);
  expect(live.some(gaps.closes)).toBe(false);
  expect(gaps.finish(verdicts({ a: "killed", b: "survived", c: "skipped", d: "survived" }))).toMatchObject({
    closed: 1,
    gone: 1,
    opened: [{ checksum: "b" }, { checksum: "d" }],
    scoreBefore: { undetected: 3 },
  });
});

test("the watcher tells each save once, and follows folders that come, move and are made anew", async () => {
  const dir = tempProject({ "src/a.ts": "1" });
  let told;
  const scan = () => scanProject(dir, new Set([join(dir, "report.json")]));
  onTestFinished(watchFiles(dir, scan, (saves) => told(saves), silentLog).close);
  const after = async (change) =>
    (await new Promise((resolve) => ((told = resolve), change()))).map(({ kind, file }) => `${kind} ${file}`);
  const write = (file) => writeFileSync(join(dir, file), String(Math.random()));

  for (const save of Object.values(saving))
    expect(await after(() => save(join(dir, "src/a.ts"), save.name))).toEqual(["edited src/a.ts"]);
  const addFolder = () => (mkdirSync(join(dir, "src/deep")), write("src/deep/b.ts"));
  expect(await after(() => (write("report.json"), write("src/a.ts~"), addFolder()))).toEqual([
    "added src/deep/b.ts",
  ]);
  expect(await after(() => (rmSync(join(dir, "src/deep"), { recursive: true }), addFolder()))).toEqual([
    "edited src/deep/b.ts",
  ]);
  expect(await after(() => write("src/deep/b.ts"))).toEqual(["edited src/deep/b.ts"]);
  expect(await after(() => renameSync(join(dir, "src/deep"), join(dir, "lib")))).toEqual([
    "added lib/b.ts",
    "deleted src/deep/b.ts",
  ]);
  expect(await after(() => rmSync(join(dir, "lib/b.ts")))).toEqual(["deleted lib/b.ts"]);
});
