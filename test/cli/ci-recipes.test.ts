import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { repo } from "../support/project.ts";

const page = readFileSync(join(repo, "docs/ci.md"), "utf8");
const recipes = Array.from(page.matchAll(/```yaml([^]*?)```/g), ([, text]) => parse(text));
const pullRequest = recipes.find(({ on }) => on === "pull_request");
const main = recipes.find(({ on }) => on?.push);

const inputsOf = (workflow, action) =>
  Object.values(workflow.jobs)
    .flatMap(({ steps }) => steps)
    .filter(({ uses }) => uses?.startsWith(`actions/cache/${action}@`))
    .map((step) => step.with);

function restoresOf(workflow) {
  const restores = inputsOf(workflow, "restore").flatMap(({ path, "restore-keys": keys }) =>
    keys
      .trim()
      .split("\n")
      .map((prefix) => ({ path, prefix })),
  );
  expect(restores).not.toEqual([]);
  return restores;
}

const saves = (workflow, { path, prefix }) =>
  inputsOf(workflow, "save").some((saved) => saved.path === path && saved.key.startsWith(prefix));

// A run on GitHub sees the caches of its own branch or pull request, and those of the default branch.
test.each([
  ["a pull request", pullRequest],
  ["the default branch", main],
])("each restore key of %s matches a cache that it can see", (_, workflow) => {
  expect(restoresOf(workflow).filter((each) => !saves(workflow, each) && !saves(main, each))).toEqual([]);
});

test("the first run of a pull request finds a cache of the default branch", () => {
  expect(restoresOf(pullRequest).some((each) => saves(main, each))).toBe(true);
});
