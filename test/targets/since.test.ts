import { renameSync, rmSync, utimesSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { execaSync } from "execa";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readSource } from "../../src/model/source.ts";
import { namedByWeakerTests } from "../../src/mutants/lost/named.ts";
import { changedSpans, touches } from "../../src/mutants/targets/changed-spans.ts";
import { changesSince } from "../../src/mutants/targets/changes.ts";
import { projectFiles } from "../../src/mutants/targets/files.ts";
import { readImports } from "../../src/mutants/targets/imports.ts";
import { mergeBase } from "../../src/mutants/targets/merge-base.ts";
import { resolveTargets } from "../../src/mutants/targets/resolve.ts";
import { readSince } from "../../src/mutants/targets/since.ts";
import { findProject } from "../../src/project/find.ts";
import { silentLog } from "../../src/util/log.ts";
import { commitAll, git, initRepo } from "../support/git.ts";
import { tempProject, writeFiles } from "../support/project.ts";

const code = (name, changes = {}) =>
  [1, 2, 3, 4, 5, 6].map((line) => `${changes[line] ?? `${name}${line}();`}\n`).join("");
const project = (files = {}) =>
  tempProject({ "package.json": "{}", "src/a.ts": code("a"), "src/b.ts": code("b"), ...files });

/** The changed lines as `file:line`, found by taking each line for a mutant. */
function since(cwd, ref = "main") {
  const found = findProject(cwd);
  const targets = resolveTargets(found, { cwd, targets: [] }, silentLog);
  const { changed, touched } = readSince(found, targets, ref);
  const sources = changed.map(({ file }) => readSource(found.root, file));
  const mutants = sources.flatMap(({ file, text }) =>
    [...text.matchAll(/.+/g)].map(({ 0: line, index: start }, at) => ({
      file,
      start,
      end: start + line.length,
      checksum: `${file}:${at + 1}`,
    })),
  );
  return { lines: [...touched(sources, mutants)] };
}

test("committed, staged, unstaged and untracked work counts, and later work on the base does not", () => {
  const dir = initRepo(project({ "src/c.ts": code("c") }));
  git(dir, "branch", "topic");
  writeFiles(dir, { "src/c.ts": code("c", { 1: "onMain();" }) });
  commitAll(dir);
  git(dir, "switch", "--quiet", "topic");
  writeFiles(dir, { "src/a.ts": code("a", { 2: "committed();" }) });
  commitAll(dir);
  writeFiles(dir, { "src/b.ts": code("b", { 3: "staged();" }) });
  git(dir, "add", ".");
  writeFiles(dir, {
    "src/b.ts": code("b", { 3: "staged();", 6: "unstaged();" }),
    "src/new/d.ts": "d();\ne();",
  });
  expect(since(dir)).toEqual({
    lines: ["src/a.ts:2", "src/b.ts:3", "src/b.ts:6", "src/new/d.ts:1", "src/new/d.ts:2"],
  });
});

test("a renamed file counts only for its edits, with or without git mv", () => {
  const dir = initRepo(project({ "src/c.ts": code("c") }));
  git(dir, "mv", "src/a.ts", "src/moved.ts");
  writeFiles(dir, { "src/moved.ts": code("a", { 4: "x();" }), "src/plain.ts": code("b", { 5: "x();" }) });
  rmSync(join(dir, "src/b.ts"));
  renameSync(join(dir, "src/c.ts"), join(dir, "src/same.ts"));
  expect(since(dir).lines).toEqual(["src/moved.ts:4", "src/plain.ts:5"]);
});

test("a project in a subfolder, odd names, other encodings and the user's diff settings", () => {
  const names = ['src/-é "q" $(x).ts', "src/[id]/tab\tline\n.ts"];
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
  const dir = project({
    ...Object.fromEntries(names.map((name) => [name, code("x")])),
    "src/wide.ts": utf16(code("w")),
  });
  writeFiles(dirname(dir), { "src/a.ts": code("outer"), ".gitattributes": "*.ts -diff\n" });
  initRepo(dirname(dir));
  for (const setting of [
    "color.ui=always",
    "diff.noprefix=true",
    "diff.renames=copies",
    "diff.external=false",
  ])
    git(dir, "config", ...setting.split("="));
  writeFiles(dirname(dir), { "src/a.ts": "outer();\n", "test/outer.test.ts": "" });
  writeFiles(dir, {
    ...Object.fromEntries(names.map((name) => [name, code("x", { 2: "y();" })])),
    "src/b.ts": `\uFEFF${code("b").replaceAll("\n", "\r\n")}`,
    "src/wide.ts": utf16(code("w", { 3: "y();" })),
  });
  expect(since(dir)).toEqual({
    lines: [...names.map((name) => `${name}:2`), "src/wide.ts:3"],
  });
});

describe("the sources that an edit of a test may have lost a kill in", () => {
  const head = 'import { a } from "../src/index.js";\n';
  const [one, two] = ['test("one", () => {\n  a(1);\n  a(2);\n});\n', 'test("two", () => a(3));\n'];
  const file = "test/a.test.ts";
  const index = 'export * from "./a.js";\nexport { b } from "./b.js";\n';
  const tested = (files = {}) =>
    initRepo(
      project({
        "src/index.ts": index,
        "src/a.ts": 'import "./c.js";\nexport function a() {}',
        "src/c.ts": code("c"),
        [file]: head + one + two,
        ...files,
      }),
    );
  function named(dir) {
    const [found, files] = [findProject(dir), projectFiles(dir)];
    return [
      ...namedByWeakerTests(
        found,
        changesSince(dir, "main"),
        readImports(found, files, () => []),
        files,
      ).sources,
    ].sort();
  }
  const imported = ["src/a.ts", "src/index.ts"];

  test.each([
    ["deleted", (dir) => rmSync(join(dir, file)), imported],
    ["given another ending", (dir) => git(dir, "mv", file, "test/a.off.ts"), imported],
    ["moved out of the tests", (dir) => git(dir, "mv", file, "a.txt"), imported],
    ["moved without git", (dir) => renameSync(join(dir, file), join(dir, "a.ts")), imported],
    ["given another name", (dir) => git(dir, "mv", file, "test/z.test.ts"), []],
  ])("when its file is %s", (_, change, files) => {
    const dir = tested();
    change(dir);
    expect(named(dir)).toEqual(files);
  });

  test.each([
    ["a removed test", head + one, imported],
    ["a skipped test", head + one + two.replace("test", "test.skip"), imported],
    ["a new test that runs alone", `${head}${one}${two}test.only("three", () => {});`, imported],
    ["a removed assertion", head + one.replace("  a(2);\n", "") + two, imported],
    ["another value", head + one.replace("a(2)", "a(-2)") + two, imported],
    ["an early return", head + one.replace("  a(2)", "  return;\n  a(2)") + two, imported],
    ["a test in a comment", `${head}/*\n${one}*/\n${two}`, imported],
    ["a new mock", `${head}vi.mock("../src/c");\n${one}${two}`, ["src/a.ts", "src/c.ts", "src/index.ts"]],
    ["a new title", head + one + two.replace("two", "2"), []],
    ["other quotes and line ends", (head + one + two).replaceAll('"', "'").replaceAll("\n", "\r\n"), []],
    ["a new assertion", head + one.replace("  a(2)", "  expect(a(0)).toBe(1);\n  a(2)") + two, []],
    ["a new test and import", `${head.replace("a }", "a, z }")}${one}test("three", z);\n${two}`, []],
  ])("with %s", (_, text, files) => {
    const dir = tested();
    writeFiles(dir, { [file]: text });
    expect(named(dir)).toEqual(files);
  });

  test("a rewritten table of cases counts for the tests that import it", () => {
    const dir = tested({ [file]: `import "./cases.json";\n${head}`, "test/cases.json": "[1]" });
    writeFiles(dir, { "test/cases.json": "[]" });
    expect(named(dir)).toEqual(imported);
  });

  test("a test inside a source counts too", () => {
    const dir = tested({ "src/b.ts": `if (import.meta.vitest) {\n  ${two}}\n` });
    writeFiles(dir, { "src/b.ts": "b();\n" });
    expect(named(dir)).toEqual(["src/b.ts"]);
  });
});

describe("git's settings hide no change", () => {
  const edit = (dir) => writeFiles(dir, { "src/a.ts": code("a", { 2: "x2();" }) });

  test.each(["--assume-unchanged", "--skip-worktree"])("%s, in a project below the top", (mark) => {
    const dir = project({ "test/a.test.ts": "" });
    initRepo(dirname(dir));
    git(dir, "update-index", mark, "src/a.ts", "src/b.ts", "test/a.test.ts");
    edit(dir);
    expect(since(dir)).toEqual({ lines: ["src/a.ts:2"] });
    rmSync(join(dir, "test/a.test.ts"));
    expect(
      changesSince(dir, "main")
        .map(({ path }) => path)
        .sort(),
    ).toEqual(["src/a.ts", "test/a.test.ts"]);
  });

  test("a test outside a sparse checkout is not deleted", () => {
    const dir = initRepo(project({ "test/a.test.ts": "" }));
    git(dir, "sparse-checkout", "set", "src");
    edit(dir);
    expect(changesSince(dir, "main").map(({ path }) => path)).toEqual(["src/a.ts"]);
    expect(since(dir)).toEqual({ lines: ["src/a.ts:2"] });
  });

  test.each([
    ["diff.same.textconv=true", "diff=same"],
    ["diff.same.command=true", "diff=same"],
    ["diff.external=true", "binary"],
    ["diff.relative=true", "-diff"],
    ["core.fileMode=false", ""],
    ["core.ignoreStat=true", ""],
    ["status.showUntrackedFiles=no", ""],
  ])("%s with the attributes %j", (setting, attributes) => {
    const dir = project({ ".gitattributes": `*.ts ${attributes}\n` });
    git(dir, "init", "--quiet", "--initial-branch", "main");
    git(dir, "config", ...setting.split("="));
    commitAll(dir);
    edit(dir);
    writeFiles(dir, { "src/new.ts": "n();" });
    expect(since(dir).lines).toEqual(["src/a.ts:2", "src/new.ts:1"]);
  });

  test("an edit that keeps the size and the time, where git is told to look at no more", async () => {
    const dir = project();
    const backdate = () => utimesSync(join(dir, "src/a.ts"), 1e9, 1e9);
    backdate();
    initRepo(dir);
    git(dir, "config", "core.trustctime", "false");
    git(dir, "config", "core.checkStat", "minimal");
    // Git may compare the times of change in whole seconds.
    await new Promise((resolve) => setTimeout(resolve, 1100));
    edit(dir);
    backdate();
    expect(since(dir).lines).toEqual(["src/a.ts:2"]);
  });

  const write = (sub) => writeFiles(sub, { "c.ts": "d();\n" });
  test.each([
    ["an edit", write],
    ["a new commit", (sub) => (write(sub), commitAll(sub))],
    [
      "an edit of a marked file",
      (sub) => (git(sub, "update-index", "--assume-unchanged", "c.ts"), write(sub)),
    ],
    [
      "an untracked file",
      (sub) => (git(sub, "config", "status.showUntrackedFiles", "no"), writeFiles(sub, { "e.txt": "" })),
    ],
    [
      "a commit that the branch records",
      (sub, dir) => {
        write(sub);
        commitAll(sub);
        git(dir, "switch", "--quiet", "--create", "topic");
        git(dir, "update-index", "--cacheinfo", `160000,${git(sub, "rev-parse", "HEAD")},src/sub`);
        git(dir, "commit", "--quiet", "--allow-empty", "--message", "update");
      },
    ],
  ])("the files of an ignored submodule count as new after %s", (_, change) => {
    const dir = initRepo(project());
    git(dir, "submodule", "--quiet", "add", initRepo(tempProject({ "c.ts": "c();\n" })), "src/sub");
    git(dir, "config", "--file", ".gitmodules", "submodule.src/sub.ignore", "all");
    commitAll(dir);
    git(dir, "config", "diff.ignoreSubmodules", "all");
    expect(since(dir).lines).toEqual([]);
    change(join(dir, "src/sub"), dir);
    expect(since(dir).lines).toEqual(["src/sub/c.ts:1"]);
  });
});

describe("without a merge base", () => {
  function cloneOfTopic(...flags) {
    const origin = initRepo(project());
    git(origin, "switch", "--quiet", "--create", "topic");
    writeFiles(origin, { "src/a.ts": code("a", { 2: "x();" }) });
    commitAll(origin);
    const dir = tempProject();
    git(dir, "clone", "--quiet", ...flags, pathToFileURL(origin).href, ".");
    return dir;
  }

  test.each([
    ["origin/main", ["--depth", "1"]],
    ["main", ["--depth", "1"]],
    ["origin/main", ["--depth", "1", "--no-single-branch"]],
    ["HEAD~1", ["--depth", "1"]],
    ["origin/main", ["--single-branch"]],
  ])("the command in the message makes %s work in a clone with %j", (ref, flags) => {
    const dir = cloneOfTopic(...flags);
    let message = "";
    try {
      mergeBase(dir, ref);
    } catch (error) {
      message = error.message;
    }
    execaSync("git", /git (fetch .*)/.exec(message)[1].split(" "), { cwd: dir });
    expect(since(dir, ref).lines).toEqual(["src/a.ts:2"]);
  });

  test("a branch that only the remote has is offered", () => {
    expect(() => mergeBase(cloneOfTopic(), "main")).toThrow("Use: --since origin/main");
  });

  test("each other cause is named", () => {
    const dir = project();
    expect(() => mergeBase(dir, "main")).toThrow("needs a git repository");
    git(dir, "init", "--quiet", "--initial-branch", "main");
    expect(() => mergeBase(dir, "main")).toThrow("needs a commit");
    commitAll(dir);
    expect(() => mergeBase(dir, "--all")).toThrow('knows no commit "--all"');
    git(dir, "checkout", "--quiet", "--orphan", "alone");
    git(dir, "commit", "--quiet", "--message", "alone");
    expect(() => mergeBase(dir, "main")).toThrow("no history in common");
  });

  test("a project that git ignores does not pass as unchanged", () => {
    const dir = project();
    writeFiles(dirname(dir), { ".gitignore": "project\n" });
    initRepo(dirname(dir));
    expect(() => mergeBase(dir, "main")).toThrow("git ignores all of");
  });
});

test("removed lines touch only the code around them", () => {
  const [gap] = changedSpans("a\nb\nc\n", "a\nc\n");
  const edits = [
    { start: 0, end: 1 },
    { start: 2, end: 3 },
    { start: 0, end: 3 },
  ];
  expect(edits.map((edit) => touches(edit, gap))).toEqual([false, false, true]);
});

test("the spans of an insertion are just its lines", () => {
  fc.assert(
    fc.property(fc.array(fc.boolean()), fc.constantFrom("\n", "\r\n"), (isNew, end) => {
      const lines = isNew.map((added, index) => `${added ? "new" : "old"} 😀${index}${end}`);
      const before = lines
        .filter((line) => line.startsWith("old"))
        .join("")
        .replaceAll("\r", "");
      const after = lines.join("");
      const changed = changedSpans(before, after).map(({ start, end }) => after.slice(start, end));
      expect(changed.join("")).toBe(lines.filter((line) => line.startsWith("new")).join(""));
    }),
    { seed: 1 },
  );
});
