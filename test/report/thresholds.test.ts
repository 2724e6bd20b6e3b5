import { join } from "node:path";
import { expect, test } from "vitest";
import { exitCodeOf } from "../../src/api/exit-code.ts";
import { resolveOptions } from "../../src/config/resolve.ts";
import { flagOrigin } from "../../src/config/settings.ts";
import { checkThresholds } from "../../src/config/thresholds.ts";
import { markdownReport } from "../../src/report/files/markdown.ts";
import { missedThresholds } from "../../src/report/parts/thresholds.ts";
import { tempProject } from "../support/project.ts";
import { mutantOf, resultOf, textOf } from "./support.ts";

const verdicts = {
  "src/billing/tax.ts": "killed",
  "src/billing/deep/fee.ts": "survived",
  "src/billing-old.ts": "no-coverage",
  "src/(shop)/[id]/page.ts": "survived",
  "src/types.ts": "skipped",
  "packages/core/a.ts": "killed",
  "packages/core/inner/a.ts": "survived",
};
const sources = Object.keys(verdicts).map((file) => ({ file, text: "1 < 2", encoding: "utf8" }));
const result = resultOf(
  "/app",
  sources,
  sources.map((source) => mutantOf(source, "<", "<=", { status: verdicts[source.file] })),
  {
    packages: [
      { name: "@x/core", dir: "packages/core" },
      { name: "inner", dir: "packages/core/inner" },
    ],
  },
);

test.each([
  ["src/billing/**", "/app", 0.5],
  ["src/billing", "/app", 0.5],
  ["./src/billing/", "/app", 0.5],
  ["src/billing/...", "/app", 0.5],
  ["src/billing/*.ts", "/app", undefined],
  ["src/billing*", "/app", 1 / 3],
  ["src/{billing,other}/deep", "/app", 0],
  ["src/(shop)/[id]/page.ts", "/app", 0],
  ["src/(shop)/**", "/app", 0],
  ["src/types.ts", "/app", undefined],
  ["@x/core", "/app", undefined],
  ["inner", "/app", 0],
  ["**/*.ts", "/app/packages/core", 0.5],
  [".", "/app/packages/core", 0.5],
  ["../src/billing/**", "/app/packages", 0.5],
])("%s from %s, at 100%%, misses with %s", (name, dir, score) => {
  expect(missedThresholds(result, [{ name, dir, minScore: 1 }])[0]?.score.value).toBe(score);
});

test("a miss exits 1, but not in a shard, and an incomplete run still exits 4", () => {
  const at = (minScore) => ({ thresholds: [{ name: "src/billing", dir: "/app", minScore }] });
  expect(exitCodeOf(result, at(0.5))).toBe(0);
  expect(exitCodeOf(result, at(0.51))).toBe(1);
  expect(exitCodeOf({ ...result, shard: { index: 1, total: 2 } }, at(0.51))).toBe(0);
  expect(exitCodeOf({ ...result, problems: [{}] }, at(0.51))).toBe(4);
  expect(textOf(markdownReport(result, at(0.51)))).toContain(
    "**The score of `src/billing`, 50.0%, is below its threshold of 51%.**",
  );
});

function configured(thresholds) {
  const dir = tempProject({
    "package.json": '{ "workspaces": ["core"] }',
    "core/package.json": '{ "name": "@x/core" }',
    "core/src/a.ts": "",
    "mutest.config.json": JSON.stringify({ thresholds }),
  });
  return resolveOptions({}, flagOrigin(join(dir, "core")));
}

test("keys start in the config's folder, and scores are written as for minScore", async () => {
  const options = await configured({ "core/src/**": "95%", "@x/core": 0.8, core: 70 });
  expect(options.thresholds.map(({ minScore }) => minScore)).toEqual([0.95, 0.8, 0.7]);
  expect(() => checkThresholds(options)).not.toThrow();
});

test.each([
  [0.9, '"thresholds" must be an object of minimum scores'],
  [["src"], '"thresholds" must be an object of minimum scores'],
  [{ core: "high" }, '"core" needs a score such as 0.8 or 80%'],
  [{ core: 101 }, '"core" needs a score'],
  [{ "!core": 1 }, '"!core" is no glob, path or package'],
  [{ "": 1 }, '"" is no glob, path or package'],
  [
    { "src/**": 1 },
    'The threshold "src/**" matches no source file and no workspace package. Paths and globs start in',
  ],
  [{ "@x/cor": 1 }, 'Did you mean "@x/core"?'],
])("%j is refused", async (thresholds, message) => {
  await expect(configured(thresholds).then(checkThresholds)).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringContaining(message),
  });
});

test("in a merge, a threshold may match a file that only the reports have", async () => {
  const options = await configured({ "src/billing/**": 1 });
  expect(() => checkThresholds(options, result)).not.toThrow();
});
