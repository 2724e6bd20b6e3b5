import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { execEngine } from "../../src/executors/exec/engine.ts";
import { writeMutantsOnly } from "../../src/executors/exec/no-exec.ts";
import { beside, contentsOf, contextFor, findingsOf, read, statusesOf } from "../sandbox/support.ts";
import { repo, tempProject } from "../support/project.ts";

test("exit codes become verdicts, and the file is restored whatever the command did", async () => {
  const answers = ["exit 0", "exit 1", "exit 2", "echo broke; exit 3", "kill -9 $$", "exit 127", "sleep 100"];
  const context = await contextFor(tempProject({ "src.js": "original" }), answers, { execTimeout: 2 });
  const command = 'grep -q original src.js || exit 9; cp "$MUTATE_CHANGED" "$MUTATE_ORIGINAL"; . ./src.js';
  const findings = await findingsOf(execEngine(context, command), context);
  expect(findings.map(({ status }) => status)).toEqual([
    "killed",
    "survived",
    "skipped",
    "error",
    "error",
    "error",
    "timeout",
  ]);
  expect(findings[3].reason).toMatch(/exited with 3.*\nbroke/);
});

test.each([
  [{}, "10 false false unset"],
  [{ execTimeout: 20.5, verbose: true, debug: true, testRecursive: true }, "21 true true true"],
])("the command is called once for a mutant, with its variables (%j)", async (options, expected) => {
  const file = "lib/a b/src/$(x).ts";
  const root = tempProject({ "lib/a b/package.json": "{}", [file]: "original" });
  const out = join(beside(root, "out"), "calls");
  vi.stubEnv("TEST_RECURSIVE", "inherited");
  onTestFinished(() => vi.unstubAllEnvs());
  const context = await contextFor(root, ["mutant"], options, file);
  const command = `printf '%s\\n' "$PWD" "$MUTATE_ORIGINAL" "$(cat "$MUTATE_ORIGINAL" "$MUTATE_CHANGED")" "$MUTATE_PACKAGE" \
    "$MUTATE_CHECKSUM $MUTATE_MUTATOR" "$MUTATE_TIMEOUT $MUTATE_VERBOSE $MUTATE_DEBUG \${TEST_RECURSIVE-unset}" >> "${out}"`;
  await findingsOf(execEngine(context, command), context);
  const sandbox = await context.scratch.sandbox(0);
  expect(read(out).trimEnd().split("\n")).toEqual([
    sandbox.root,
    join(sandbox.root, file),
    "originalmutant",
    "lib/a b",
    `${"0".repeat(32)} test/whole`,
    expected,
  ]);
});

test.each(["no-such-program", "./missing.sh", "./src.js", "node missing.js", "sh scripts/missing.sh --flag"])(
  "`%s` is one usage error",
  async (command) => {
    const context = await contextFor(tempProject({ "src.js": "" }), ["a", "b", "c"], { concurrency: 2 });
    await expect(findingsOf(execEngine(context, command), context)).rejects.toMatchObject({
      exitCode: 2,
      message: expect.stringContaining(`Cannot run the exec command \`${command}\``),
    });
  },
);

describe("the example scripts", () => {
  const manifest = (name, test, rest) => JSON.stringify({ name, scripts: { test }, ...rest });
  const files = {
    "package.json": manifest("root", "grep -q root a/src.js", { workspaces: ["a", "b"] }),
    "a/package.json": manifest("a", "grep -q own src.js"),
    "a/src.js": "root own other",
    "b/package.json": manifest("b", "grep -q other ../a/src.js"),
  };

  test.each([
    ["test-mutated-package.sh", {}, {}, { "root other": "killed", own: "survived" }],
    [
      "test-mutated-package.sh",
      { testRecursive: true },
      {},
      { "root own": "killed", "own other": "survived" },
    ],
    ["test-mutated-package.sh", {}, { "a/package.json": "{}" }, { own: "error" }],
    ["test-current-directory.sh", {}, {}, { "own other": "killed", root: "survived" }],
    [
      "test-current-directory.sh",
      {},
      { "package.json": manifest("root", "no-such-runner") },
      { root: "error" },
    ],
  ])("%s %j %j", async (script, options, changes, verdicts) => {
    const root = tempProject({ ...files, ...changes });
    const context = await contextFor(
      root,
      Object.keys(verdicts),
      { execTimeout: 100, ...options },
      "a/src.js",
    );
    const engine = execEngine(context, `"${join(repo, "scripts/exec", script)}"`);
    expect(await statusesOf(engine, context)).toEqual(Object.values(verdicts));
  });
});

test("--no-exec writes each mutant under its checksum, in the source's encoding", () => {
  const source = { file: "src/a.ts", text: "é < 1", encoding: "latin1" };
  const mutant = { checksum: "abc", file: "src/a.ts", start: 2, end: 3, replacement: "<=" };
  const folder = writeMutantsOnly([source], [mutant]);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  expect(contentsOf(folder)["abc/src/a.ts"]).toMatch(/^\d+ é <= 1$/);
});
