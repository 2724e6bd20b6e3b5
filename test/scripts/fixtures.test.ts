import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { copyFixture } from "../../scripts/fixtures.ts";
import { initRepo } from "../support/git.ts";
import { tempProject, writeFiles } from "../support/project.ts";

const own = { "app/.babelrc": "", "app/src/a.ts": "old" };
const litter = {
  "app/.mutest/cache/verdicts": "",
  "app/coverage/index.html": "",
  "app/dist/a.js": "",
  "app/packages/a/node_modules/.vite/results.json": "",
};

function copyOf(fixtures) {
  const to = tempProject();
  copyFixture("app", to, fixtures);
  return Object.fromEntries(
    globSync("**", { cwd: to, dot: true }).map((file) => [file, readFileSync(join(to, file), "utf8")]),
  );
}

test("a copy has the tracked files as they are now, and nothing that the folder has collected", () => {
  const fixtures = initRepo(tempProject({ ...own, "app/gone.ts": "" }));
  writeFiles(fixtures, { ...litter, "app/out.json": "", "app/src/a.ts": "edited" });
  rmSync(join(fixtures, "app/gone.ts"));
  expect(copyOf(fixtures)).toEqual({ ".babelrc": "", "src/a.ts": "edited" });
});

test("without a repository, a copy leaves out what tools are known to write", () => {
  expect(copyOf(tempProject({ ...own, ...litter }))).toEqual({ ".babelrc": "", "src/a.ts": "old" });
});

test("a fixture that does not exist is named", () => {
  expect(() => copyOf(tempProject())).toThrow("no fixture named app");
});
