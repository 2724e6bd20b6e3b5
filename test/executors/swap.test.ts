import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { swapEngine } from "../../src/executors/swap/engine.ts";
import {
  beside,
  contextFor,
  eventually,
  findingsOf,
  pidsIn,
  statusesOf,
  stillRunning,
} from "../sandbox/support.ts";
import { tempProject } from "../support/project.ts";

/** The source is a shell script, which `command` runs as the tests. `$OUT` is a folder outside the project. */
async function setUp(command, replacements, { files = {}, suite = {}, ...options } = {}) {
  const root = tempProject({ "src.js": "true", ...files });
  const OUT = beside(root, "out");
  const context = await contextFor(root, replacements, { engine: "swap", ...options });
  const engine = swapEngine(context, {
    dir: ".",
    runner: "command",
    command,
    bailCommand: command,
    env: { OUT },
    ...suite,
  });
  return { context, engine, OUT, warnings: context.log.warnings };
}

/** Sets `$n` to the number of this run, from 1. */
const count = "echo >> $OUT/runs; n=$(wc -l < $OUT/runs);";

describe("verdicts", () => {
  test("follow the test command", async () => {
    const { engine, context, warnings } = await setUp(
      ". ./src.js",
      [":", "false", "kill -9 $$", "no-such-program"],
      { concurrency: 2 },
    );
    expect(await statusesOf(engine, context)).toEqual(["survived", "killed", "killed", "killed"]);
    expect(warnings).toEqual([]);
  });

  test("do not depend on what the baseline or an earlier mutant left", async () => {
    const command = "test ! -e made && test ! -e $TMPDIR/made && touch made $TMPDIR/made && . ./src.js";
    const { engine, context } = await setUp(command, ["rm src.js", ":"]);
    expect(await statusesOf(engine, context)).toEqual(["survived", "survived"]);
  });

  test("a run that is slow only once is no timeout", async () => {
    const { engine, context } = await setUp(". ./src.js", [
      "test -e $OUT/once || { touch $OUT/once; sleep 100; }",
    ]);
    expect(await statusesOf(engine, context)).toEqual(["survived"]);
  });

  test("a full heap is a timeout", async () => {
    const hog = "node --max-old-space-size=20 -e 'for (const a = []; ; ) a.push({})'";
    const { engine, context } = await setUp(`ulimit -c 0; . ./src.js`, [hog]);
    expect(await findingsOf(engine, context)).toEqual([
      { status: "timeout", reason: "Out of memory.", isFromSwap: true },
    ]);
  });

  test("an abort ends the tests and gives no verdict", async () => {
    const { engine, context, OUT } = await setUp(". ./src.js", ["echo $$ > $OUT/pids; sleep 100"], {
      execTimeout: 100,
    });
    const findings = findingsOf(engine, context);
    await eventually(() => expect(pidsIn(join(OUT, "pids"))).toHaveLength(1));
    context.abort.abort(new Error("stop"));
    await expect(findings).rejects.toThrow("stop");
    expect(stillRunning(join(OUT, "pids"))).toEqual([]);
  });
});

describe("the baseline", () => {
  test.each([
    ["red tests", "echo 2 is not 3; false", {}, 3, /fail without any mutant[^]*\n2 is not 3/],
    ["a missing command", "no-such-runner --all", {}, 2, /Cannot run.*no-such-runner/],
    ["tests that pass only once", "mkdir $OUT/left", {}, 3, /passed once/],
    [
      "a bail command that always fails",
      "true",
      { suite: { bailCommand: "false" } },
      3,
      /`false` failed each time/,
    ],
    ["a limit that the tests cannot meet", "sleep 0.1", { execTimeout: 0.05 }, 2, /--exec-timeout/],
  ])("refuses %s", async (_, command, options, exitCode, message) => {
    const { engine } = await setUp(command, [":"], options);
    await expect(engine.baseline()).rejects.toMatchObject({
      exitCode,
      message: expect.stringMatching(message),
    });
  });

  test.each([1, 2])(
    "finds tests flaky that fail in run %i, and then a chance failure kills nothing",
    async (failing) => {
      const command = `${count} test $n -ne ${failing} && . ./src.js`;
      const { engine, context, warnings } = await setUp(command, [
        "test $((n % 3)) -eq 0",
        "test $((n % 3)) -eq 0",
        "false",
      ]);
      expect(await statusesOf(engine, context)).toEqual(["survived", "survived", "killed"]);
      expect(warnings).toEqual([expect.stringContaining("flaky")]);
    },
  );

  test("lets the workers run side by side when a server that finds its port taken goes on to the next", async () => {
    const server = `const server = require("node:net").createServer();
      let port = ${20_000 + (process.pid % 10_000)};
      server.on("error", () => server.listen(++port)).listen(port);
      setTimeout(() => server.close(), 1500);`;
    const { engine, context, warnings } = await setUp("node server.js", [":", ":"], {
      concurrency: 2,
      files: { "server.js": server },
    });
    expect([await statusesOf(engine, context), warnings]).toEqual([["survived", "survived"], []]);
  });

  test("finds that workers share a path, and runs one at a time", async () => {
    const command = "mkdir $OUT/lock || { touch $OUT/clash; exit 1; }; sleep 0.3; rmdir $OUT/lock";
    const { engine, context, OUT } = await setUp(command, [":", ":"], { concurrency: 2 });
    expect(await statusesOf(engine, context)).toEqual(["survived", "survived"]);
    expect(existsSync(join(OUT, "clash"))).toBe(false);
  });
});

describe.each([
  ["vitest run --globals --passWithNoTests", "", "a.test.js > sums > adds"],
  ["jest --passWithNoTests", "", "a.test.js > sums > adds"],
  ["mocha a.test.js", "", "adds"],
  ["node --test", 'const { describe, it } = require("node:test");', "adds"],
])("with %s", (command, header, name) => {
  const files = (call) => ({
    "package.json": "{}",
    "a.test.js": `${header} describe("sums", () => { ${call}("adds", () => { require("./src.js"); }); });`,
  });

  test("a kill names the test", async () => {
    const { engine, context } = await setUp(command, ["throw new Error('no')"], { files: files("it") });
    expect(await findingsOf(engine, context)).toEqual([
      { status: "killed", reason: expect.stringContaining(`Failed: ${name}`), isFromSwap: true },
    ]);
  });

  test("an empty run is refused, though it exits with 0", async () => {
    const { engine } = await setUp(command, [""], { files: files("it.skip") });
    await expect(engine.baseline()).rejects.toMatchObject({
      exitCode: 3,
      message: expect.stringContaining("No tests ran"),
    });
  });
});
