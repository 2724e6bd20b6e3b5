import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { globSync } from "tinyglobby";
import { describe, expect, test, vi } from "vitest";
import { bin, mutest, repo, tempProject, userEnv } from "../support/project.ts";

const source = "export const isAdult = (age) => age >= 18;\nexport const isOld = (age) => age > 80;\n";
const project = (files = {}) =>
  tempProject({ "package.json": '{ "type": "module" }', "src/age.js": source, ...files });
const twoMutants = ["--disable", "*", "--enable", "expression/comparison"];
/** An exec step that detects the mutant of line 1 and misses that of line 2. */
const halfDetected = [...twoMutants, "--exec", 'grep -q "> 18" "$MUTATE_CHANGED"'];

test("--version and --help", async () => {
  const { version } = JSON.parse(readFileSync(join(repo, "package.json"), "utf8"));
  expect(await mutest(repo, ["--version"])).toMatchObject({ exitCode: 0, stdout: version });
  expect(await mutest(repo, ["merge", "--help"])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("--min-score"),
  });
});

describe("listings", () => {
  test("--list-files prints paths from the working folder, and writes nothing", async () => {
    const dir = project({ "lib/b.ts": "" });
    expect(await mutest(join(dir, "src"), ["--list-files"])).toMatchObject({
      exitCode: 0,
      stdout: "../lib/b.ts\nage.js",
      stderr: "",
    });
    expect(readdirSync(dir).sort()).toEqual(["lib", "package.json", "src"]);
  });

  test("--list-mutants prints a line each, and exits 4 after a file that does not parse", async () => {
    const { stdout, stderr, exitCode } = await mutest(project({ "src/bad.js": "if (" }), [
      "--list-mutants",
      ...twoMutants,
    ]);
    expect(stdout.split("\n")).toEqual([
      expect.stringMatching(/^src\/age\.js:1:\d+ expression\/comparison [\da-f]{32} .*>=.* -> .*>/),
      expect.stringMatching(/^src\/age\.js:2:/),
    ]);
    expect(stderr.match(/src\/bad\.js/g)).toHaveLength(1);
    expect(exitCode).toBe(4);
  });

  test("--print-ast names each file", async () => {
    expect((await mutest(project(), ["--print-ast"])).stdout).toMatch(
      /^src\/age\.js\nSourceFile[^]*BinaryExpression/,
    );
  });

  test("a config and its mutator import mutest, which the project has not installed", async () => {
    const dir = project({
      "mutest.config.ts": `import { defineConfig } from "mutest";
        import { zero } from "./tools/zero.mjs";
        setInterval(() => {}, 1000);
        export default defineConfig({ mutators: [zero], disable: ["*"], enable: ["own/zero"], targets: ["src/age.js:2"] });`,
      "tools/zero.mjs": `import { Node, replace, SyntaxKind } from "mutest";
        export const zero = { name: "own/zero", description: "Zero.", kinds: [SyntaxKind.NumericLiteral],
          *mutate(node) { if (Node.isNumericLiteral(node)) yield replace(node, "0"); } };`,
    });
    expect((await mutest(dir, ["--list-mutants"])).stdout).toMatch(
      /^src\/age\.js:2:37 own\/zero \w+ 80 -> 0$/,
    );
    const names = (await mutest(dir, ["--list-mutators"])).stdout.split("\n");
    expect(names).toEqual(expect.arrayContaining(["branch/if", "own/zero"]));
  });
});

describe("exit codes", () => {
  test("2 with one line for bad usage, and a stack trace only with --debug", async () => {
    const dir = project();
    const { exitCode, stdout, stderr } = await mutest(dir, ["--list-files", "nope"]);
    expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: "" });
    expect(stderr).toMatch(/^error: The target "nope" .*$/);
    expect((await mutest(dir, ["--list-files", "nope", "--debug"])).stderr).toMatch(/\n +at /);
  });

  test("3 when the tests fail without a mutant", async () => {
    expect((await mutest(project(), [...twoMutants, "--test-command", "exit 1"])).exitCode).toBe(3);
  });

  test("4 when a mutant gets no verdict, whatever the score", async () => {
    const exec = 'grep -q "> 18" "$MUTATE_CHANGED" && exit 1; exit 7';
    expect((await mutest(project(), [...twoMutants, "--exec", exec, "--min-score", "1"])).exitCode).toBe(4);
  });

  test("0 and no score with --no-exec", async () => {
    const dir = project({ "../tmp/.keep": "" });
    const { exitCode, stdout, stderr } = await mutest(dir, [...twoMutants, "--no-exec"], {
      env: { TMPDIR: join(dirname(dir), "tmp") },
    });
    expect(exitCode).toBe(0);
    expect(stdout + stderr).toContain(join(dirname(dir), "tmp"));
    expect(stdout + stderr).not.toContain("score");
  });

  test.runIf(existsSync("/dev/full"))("4 with one message when the output's disk is full", async () => {
    const line = ["-c", '"$@" > /dev/full', "sh", process.execPath, bin, "--list-files"];
    const { exitCode, stderr } = await execa("sh", line, {
      cwd: project(),
      env: userEnv(),
      extendEnv: false,
      reject: false,
    });
    expect(stderr).toMatch(/^error: The disk is full.*$/);
    expect(exitCode).toBe(4);
  });
});

test("shards merge, the gate judges them, and a survivor can be shown and applied", async () => {
  const dir = project();
  for (const index of [1, 2]) {
    const shard = await mutest(dir, [
      ...halfDetected,
      "--shard",
      `${index}/2`,
      "--json",
      `${index}.json`,
      "--min-score",
      "50%",
    ]);
    expect(shard.exitCode).toBe(index - 1);
  }
  const merged = await mutest(dir, ["merge", "1.json", "2.json", "--min-score", "50%"]);
  expect(merged.stdout).toMatch(/score is 0\.500000 \(1 passed, 1 failed, 0 skipped, total is 2\)$/);
  expect(merged.exitCode).toBe(0);
  expect((await mutest(dir, ["merge", "1.json", "2.json", "--min-score", "0.51"])).exitCode).toBe(1);

  const prefix = /[\da-f]{32}/.exec(merged.stdout)[0].slice(0, 6);
  expect((await mutest(dir, ["show", prefix])).stdout).toContain("+export const isOld = (age) => age >= 80;");
  expect((await mutest(dir, ["apply", prefix])).exitCode).toBe(0);
  expect(readFileSync(join(dir, "src/age.js"), "utf8")).toBe(source.replace("> 80", ">= 80"));
});

describe("an interrupted run cleans up", () => {
  function start(exec, flags = []) {
    const dir = project({ "../tmp/.keep": "" });
    const env = { TMPDIR: join(dirname(dir), "tmp"), MARK: join(dirname(dir), "mark") };
    const running = mutest(
      dir,
      [...twoMutants, "--exec", exec, "--exec-timeout", "200", "--allow-write", env.MARK, ...flags],
      { env },
    );
    const leftovers = () => globSync("**/age.js", { cwd: env.TMPDIR, followSymbolicLinks: false });
    return { running, leftovers, mark: env.MARK };
  }

  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ])("%s exits %i", async (signal, exitCode) => {
    const { running, leftovers, mark } = start('touch "$MARK"; sleep 200');
    await vi.waitUntil(() => existsSync(mark), { timeout: 60_000 });
    expect(leftovers()).not.toEqual([]);
    running.kill(signal);
    expect(await running).toMatchObject({ exitCode, stdout: "" });
    expect(leftovers()).toEqual([]);
  });

  test("a closed pipe ends it quietly", async () => {
    const { running, leftovers } = start('test -e "$MARK" && sleep 200; touch "$MARK"', [
      "--format",
      "classic",
      "--quiet",
    ]);
    running.stdout.destroy();
    expect(await running).toMatchObject({ exitCode: 141, stderr: "" });
    expect(leftovers()).toEqual([]);
  });
});
