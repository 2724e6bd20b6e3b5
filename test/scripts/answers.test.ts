import { appendFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { openAnswers } from "../../scripts/compare/answers.ts";
import { tempProject, writeFiles } from "../support/project.ts";

test("an answer is kept for the same mutant, project and reference only, and outlives a torn line", () => {
  const root = tempProject({ "a.ts": "1", "a.test.ts": "one" });
  const dir = join(dirname(root), "answers");
  const open = (reference = ["swap"]) =>
    openAnswers({ dir, reference, root, sources: [{ file: "a.ts", text: "1" }] });
  const mutant = { checksum: "a", file: "a.ts", start: 0, end: 1, replacement: "2" };
  const other = { ...mutant, replacement: "3" };

  open().set(mutant, "killed");
  expect(open().get(other)).toBeUndefined();
  appendFileSync(join(dir, readdirSync(dir)[0]), '\n["torn');
  open().set(other, "survived");
  writeFiles(root, { ".mutest/state": "", "node_modules/.cache": "" });
  expect([open().get(mutant), open().get(other)]).toEqual(["killed", "survived"]);

  expect(open(["tsc"]).get(mutant)).toBeUndefined();
  writeFiles(root, { "a.test.ts": "two" });
  expect(open().get(mutant)).toBeUndefined();
});
