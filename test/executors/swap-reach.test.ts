import { describe, expect, test } from "vitest";
import { swapEngine } from "../../src/executors/swap/engine.ts";
import { FILES } from "../../src/model/suite.ts";
import { contextFor, findingsOf, read } from "../sandbox/support.ts";
import { tempProject } from "../support/project.ts";

const source = `exports.used = function (n) { return n + 1; };
exports.unused = function (n) { return n - 1; };
exports.spare = function (n) { return n * 2; };
`;
const [killed, survives, unused, spare] = [
  ["n + 1", "n + 2"],
  ["n + 1", "1 + n"],
  ["n - 1", "n - 2"],
  ["n * 2", "n * 3"],
];
const check = `require("assert").equal(require("./src.js").used(1), 2);`;

/** Tests each edit of src.js. `runs` has the command of each run after the baseline's two. */
async function run(
  files,
  edits,
  { command = "node test.js", file = "src.js", filesCommand, sharesProcess, ...options } = {},
) {
  const root = tempProject({ "package.json": "{}", [file]: source, ...files });

  const context = await contextFor(root, [], options, file);
  context.mutants = edits.map(([from, replacement], index) => {
    const start = read(root, file).indexOf(from);
    return { checksum: String(index), file, start, end: start + from.length, replacement };
  });
  const notes = [];
  context.log.info = (message) => notes.push(message);
  const runs = [];
  const { sandbox } = context.scratch;
  context.scratch.sandbox = async (index) => {
    const own = await sandbox(index);
    return {
      ...own,
      start: (spec) => (runs.push(/^set -- (\S+);/.exec(spec.run)?.[1] ?? "whole"), own.start(spec)),
    };
  };
  const suite = {
    dir: ".",
    runner: "command",
    sharesProcess,
    command,
    bailCommand: command,
    filesCommand: filesCommand && `set -- ${FILES}; ${filesCommand}`,
    env: {},
  };
  const findings = await findingsOf(swapEngine(context, suite), context);
  return {
    findings,
    statuses: findings.map(({ status }) => status),
    runs: runs.slice(2),
    fellBack: notes.some((note) => note.includes("do not pass with probes")),
  };
}

describe("no coverage", () => {
  test("costs one run for all the mutants that do not overlap, and is left for --verify to check", async () => {
    const { findings, runs } = await run({ "test.js": check }, [killed, unused, spare]);
    expect(findings).toEqual([
      expect.objectContaining({ status: "killed", isFromSwap: true }),
      { status: "no-coverage" },
      { status: "no-coverage" },
    ]);
    expect(runs).toHaveLength(3);
  });

  test.each([{ engine: "swap" }, { inPlace: true }])("is never said with %o", async (options) => {
    const { statuses, runs } = await run({ "test.js": check }, [unused, spare], options);
    expect(statuses).toEqual(["survived", "survived"]);
    expect(runs).toHaveLength(2);
  });

  const child = (script, options = {}) =>
    `require("child_process").spawnSync(process.execPath, ["-e", ${JSON.stringify(script)}], ${JSON.stringify(options)});`;
  const call = `require("./src.js").used(1);`;
  const text = `require("fs").readFileSync("src.js", "utf8")`;

  test.each([
    ["a child with a cleared environment", child(call, { env: {}, cwd: "." })],
    ["a process that is killed", child(`${call} process.kill(process.pid, "SIGKILL")`)],
    ["a thread", `new (require("worker_threads").Worker)('${call}', { eval: true, env: {} })`],
    [
      "a test that empties its temporary folder",
      `${call} require("fs").rmSync(require("os").tmpdir(), { recursive: true })`,
    ],
  ])("is not said of code that runs in %s", async (_, script) => {
    const { statuses } = await run({ "test.js": script }, [survives, unused]);
    expect(statuses).toEqual(["survived", "no-coverage"]);
  });

  test("is not said of code that runs in a minified bundle", async () => {
    const command = "esbuild test.js --bundle --minify --platform=node --outfile=out.js && node out.js";
    expect((await run({ "test.js": check }, [survives, unused], { command })).statuses).toEqual([
      "survived",
      "no-coverage",
    ]);
  });

  test("is not said at all when a probe cannot be heard, even if the test ignores errors", async () => {
    const script = `try { require("vm").runInNewContext(${text} + ";exports.used(1)", { exports: {} }) } catch {}`;
    expect(await run({ "test.js": script }, [survives, unused])).toMatchObject({
      statuses: ["survived", "survived"],
      fellBack: true,
    });
  });

  test("is not said at all when the probes write to a file system of the runtime's own", async () => {
    const own = `{ constants: {}, openSync: () => 3, fstatSync: () => ({ size: 0 }), writeSync: (_, line) => line.length, closeSync() {} }`;
    const script = `process.getBuiltinModule = () => (${own}); ${check}`;
    expect(await run({ "test.js": script }, [survives, unused])).toMatchObject({
      statuses: ["survived", "survived"],
      fellBack: true,
    });
  });

  test("is not said at all when probes make the tests fail", async () => {
    const script = `require("assert").equal(${text}.length, ${source.length}); ${check}`;
    expect(await run({ "test.js": script }, [killed, unused])).toMatchObject({
      statuses: ["killed", "survived"],
      fellBack: true,
    });
  });

  test("is not said of an edit that a test finds in the text", async () => {
    const script = `require("assert").ok(!${text}.includes("n - 2"))`;
    expect((await run({ "test.js": script }, [unused, spare])).statuses).toEqual(["killed", "no-coverage"]);
  });

  test("is not said of an edit that the build rejects, or copies to another file", async () => {
    const files = {
      "src.ts": `export const enum Size { Small = 10 }
export function pick(big: boolean) { if (big) return 1; else return 2; }
export const twice = (n: number): number => n * 2;`,
      "types.ts": `import { pick } from "./src"; export const picked = (): number => pick(true);`,
      "test.ts": `import { Size } from "./src"; if ([Size.Small].join() !== "10") throw new Error();`,
    };
    const command = "tsc --strict --lib es5 --typeRoots none --skipLibCheck test.ts types.ts && node test.js";
    const edits = [
      ["10", "11"],
      ["return 1;", "return 3;"],
      ["n * 2", "String(n)"],
    ];
    expect(await run(files, edits, { command, file: "src.ts" })).toMatchObject({
      statuses: ["killed", "no-coverage", "killed"],
      fellBack: false,
    });
  });
});

describe("a single test file", () => {
  const testFile = (body) => `const test = (name, run) => run();\ntest("it", () => { ${body} });`;
  const options = { command: "node first.js && sleep 1 && node src.test.js", filesCommand: "node $1" };
  const fourMutants = [killed, ["n + 1", "n"], ["n + 1", "0"], survives];

  test("kills without the whole command, which a survivor still meets", async () => {
    const { findings, runs } = await run(
      { "first.js": "", "src.test.js": testFile(check) },
      fourMutants,
      options,
    );
    expect(findings.map(({ status, isFromSwap }) => [status, isFromSwap])).toEqual([
      ...Array.from({ length: 3 }, () => ["killed", undefined]),
      ["survived", true],
    ]);
    expect(runs).toEqual(["whole", ...Array.from({ length: 5 }, () => "src.test.js"), "whole"]);
  });

  test("kills nothing if it needs an earlier file", async () => {
    const files = {
      "first.js": `require("fs").writeFileSync("made", "")`,
      "src.test.js": testFile(`require("fs").statSync("made"); ${check}`),
    };
    const { statuses, runs } = await run(files, fourMutants, {
      ...options,
      command: "node first.js && sleep 0.3 && node src.test.js",
    });
    expect(statuses).toEqual(["killed", "killed", "killed", "survived"]);
    expect(runs.filter((each) => each !== "whole")).toHaveLength(1);
  });

  test("kills nothing in a shared process, where an earlier file may make up for the mutant", async () => {
    const files = {
      "first.js": "globalThis.isReady = true;",
      "src.test.js": testFile(`try { ${check} } catch (error) { if (!globalThis.isReady) throw error; }`),
    };
    const command = "sleep 0.5 && node -r ./first.js src.test.js";
    const { statuses } = await run(files, fourMutants, { ...options, command, sharesProcess: true });
    expect(statuses).toEqual(["survived", "survived", "survived", "survived"]);
  });

  test("is found through the command line that it starts", async () => {
    const files = {
      "first.js": "",
      "cli.js": check,
      "src.test.js": testFile(`require("child_process").execSync("node cli.js")`),
    };
    const { runs } = await run(files, [...fourMutants.slice(0, 3), ["n + 1", "1"]], options);
    expect(runs).toEqual(["whole", ...Array.from({ length: 5 }, () => "src.test.js")]);
  });
});

test("a loop guard ends an endless loop at once, and spares a long one", async () => {
  const files = {
    "src.js": "exports.count = (n) => { let i = 0; while (i < n + 0) { i += 1; } return i; };",
    "test.js": `require("assert").ok(require("./src.js").count(10) >= 10);`,
  };
  const edits = [
    ["i += 1", "i -= 1"],
    ["i += 1;", ""],
    ["n + 0", "3e6"],
    ["i < n + 0", "false"],
  ];
  const { findings } = await run(files, edits);
  expect(findings).toMatchObject([
    { status: "timeout", reason: "A loop never ends." },
    { status: "timeout", reason: "A loop never ends." },
    { status: "survived" },
    { status: "killed" },
  ]);
});
