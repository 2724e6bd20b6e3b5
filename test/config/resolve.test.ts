import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseArguments } from "../../src/cli/parse.ts";
import { resolveOptions } from "../../src/config/resolve.ts";
import { flagOrigin } from "../../src/config/settings.ts";
import { score } from "../../src/config/values.ts";
import { encodeText } from "../../src/model/source.ts";
import { tempProject, writeFiles } from "../support/project.ts";

const project = (files = {}) => tempProject({ "package.json": "{}", "src/a.ts": "", ...files });
const configured = (config) => project({ "mutest.config.json": JSON.stringify(config) });
const usage = (text) => ({ exitCode: 2, message: expect.stringContaining(text) });

async function optionsOf(cwd, line = "") {
  const { given, config } = parseArguments(line.split(" ").filter(Boolean));
  return resolveOptions(given, flagOrigin(cwd), config);
}

describe("flags", () => {
  test.each([
    [
      "",
      {
        targets: [],
        typecheck: true,
        cache: true,
        allFindings: false,
        execTimeout: undefined,
        inPlace: false,
      },
    ],
    ["a --verbose b -- --c", { targets: ["a", "b", "--c"], verbose: true }],
    ["./show src", { targets: ["./show", "src"] }],
    ["src show", { targets: ["src", "show"] }],
    ["--verbose show abc --config=package.json", { targets: [], verbose: true }],
    ["--disable a --disable=b/* --only AB12", { disable: ["a", "b/*"], only: ["ab12"] }],
    ["--min-score 0.8", { minScore: 0.8 }],
    ["--min-score 80", { minScore: 0.8 }],
    ["--min-score 1", { minScore: 1 }],
    ["--min-score 1%", { minScore: 0.01 }],
    ["--min-score 0", { minScore: 0 }],
    ["--exec ./x.sh", { exec: "./x.sh", concurrency: 1, execTimeout: 10 }],
    ["--exec x -j3 --exec-timeout 0.5", { concurrency: 3, execTimeout: 0.5 }],
    ["--in-place", { concurrency: 1 }],
    ["--no-exec --no-cache --no-typecheck", { exec: false, cache: false, typecheck: false }],
    ["--shard 2/3 --match ^get --json -", { shard: { index: 2, total: 3 }, match: /^get/, json: "-" }],
    [
      "--do-not-remove-tmp-folder --skip-failing-tests",
      { doNotRemoveTmpFolder: true, skipFailingTests: true },
    ],
  ])("%s", async (line, options) => {
    expect(await optionsOf(project(), line)).toMatchObject(options);
  });

  test.each([
    ["--min-scor 1", "Unknown option '--min-scor'. Did you mean --min-score?"],
    ["--since", "argument missing"],
    ["apply", "Missing required argument 'checksum'"],
    ["merge a.json --since main", "Unknown option '--since'"],
    ...["101", "-1", "abc", "%", "0,8"].map((value) => [
      `--min-score ${value}`,
      `--min-score must be a score such as 0.8 or 80%, not "${value}".`,
    ]),
    ...["0/3", "4/3", "1", "1/0", "a/b"].map((value) => [`--shard ${value}`, "--shard must be I/N"]),
    ...["0", "1.5", "0x2", "99999"].map((value) => [`-j ${value}`, "--concurrency must be a whole number"]),
    ["--exec-timeout 0", "--exec-timeout must be"],
    ["--exec=", "--exec must be a shell command"],
    ["--match (", '--match must be a regular expression, not "(" (Unterminated group).'],
    ["--only ab --only xyz", 'not "xyz"'],
    ["--runner ava", "one of vitest, jest, mocha, node, bun, angular, command"],
    [
      "--json --verbose",
      '--json must be the path of a file to write, or - for standard output, not "--verbose"',
    ],
    ["--exec x --test-command y", "--exec cannot go with --test-command"],
    ["--no-exec --min-score 0", "--no-exec cannot go with --min-score"],
    ["--json - --sarif -", "--json cannot go with --sarif"],
    ["--json r --html ./r", "the same place"],
    ["--in-place -j 2", "--in-place cannot go with --concurrency"],
    ["--runner command --engine warm", "only on the swap engine"],
    ["--only a --survivors", "--only cannot go with --survivors"],
    ["--quiet --verbose", "opposite"],
    ["--list-files --print-ast", "--list-files cannot go with --print-ast"],
    ["--config none.json", "none.json is not a file"],
  ])("%s is a usage error", async (line, text) => {
    await expect(optionsOf(project(), line)).rejects.toMatchObject(usage(text));
  });

  test("a percentage is exactly the fraction that it means", () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 0, max: 1000 }),
        (tenths) => score.read(`${tenths / 10}%`, ".") === tenths / 1000,
      ),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe("the config file", () => {
  const object = '{\n  // Café 😀\n\n  "minScore": "80%", /* "x" */\n  "testCommand": "a // b",\n}\n';

  test.each(["utf8", "utf8-bom", "utf16le", "utf16be"])(
    "is read as %s with CRLF and comments",
    async (encoding) => {
      for (const [extension, text] of [
        ["json", object],
        ["ts", `export default ${object}`],
      ]) {
        const dir = project({
          [`mutest.config.${extension}`]: encodeText(text.replaceAll("\n", "\r\n"), encoding),
        });
        expect(await optionsOf(dir)).toMatchObject({ minScore: 0.8, testCommand: "a // b" });
      }
    },
  );

  test.each([
    ["js", "module.exports = { match: /a/gi };"],
    ["js", "export default { match: /a/i };"],
    [
      "mjs",
      'import { defineConfig } from "mutest"; export default defineConfig({ match: await Promise.resolve(/a/i) });',
    ],
    ["mts", "const match: RegExp = /a/i; export default { match };"],
  ])("may be .%s: %s", async (extension, text) => {
    expect((await optionsOf(project({ [`mutest.config.${extension}`]: text }))).match).toEqual(/a/i);
  });

  test("is the nearest up to the project root, and its paths start at its folder", async () => {
    const dir = configured({ blacklist: "known.txt", json: "out/r.json", targets: ["src"] });
    expect(await optionsOf(join(dir, "src"), "--html r.html")).toMatchObject({
      configFile: join(dir, "mutest.config.json"),
      configTargets: ["src"],
      blacklist: [join(dir, "known.txt")],
      json: join(dir, "out/r.json"),
      html: join(dir, "src/r.html"),
    });
    expect((await optionsOf(dir, "--no-config")).blacklist).toEqual([]);

    const bare = project();
    writeFiles(dirname(bare), { "mutest.config.json": "{}" });
    expect((await optionsOf(bare)).configFile).toBeUndefined();
  });

  test.each([
    [
      { minScore: 0.5, disable: ["a"], since: "main" },
      "--min-score 0.9 --disable b",
      { minScore: 0.9, disable: ["b"], since: "main" },
    ],
    [
      { cache: false, typecheck: false, inPlace: true },
      "--cache --no-in-place",
      { cache: true, typecheck: false, inPlace: false },
    ],
    [{ concurrency: 4 }, "--in-place", { concurrency: 1, inPlace: true }],
    [{ disable: ["a", "b"] }, "--enable a", { disable: ["b"], enable: ["a"] }],
    [{ quiet: true }, "--verbose", { quiet: false, verbose: true }],
    [{ exec: "x" }, "--test-command y", { testCommand: "y", execTimeout: undefined }],
  ])("%j yields to %s", async (config, line, options) => {
    expect(await optionsOf(configured(config), line)).toMatchObject(options);
  });

  test.each([
    [
      { "mutest.config.json": '{ "minScor": 1 }' },
      'mutest.config.json: unknown option "minScor". Did you mean "minScore"?',
    ],
    [{ "mutest.config.json": '{ "test-command": "x" }' }, 'Did you mean "testCommand"?'],
    [{ "mutest.config.json": '{ "constructor": 1 }' }, 'unknown option "constructor"'],
    [{ "mutest.config.json": '{ "cache": "no" }' }, '"cache" must be true or false, not "no".'],
    [{ "mutest.config.json": '{ "disable": ["a", 3] }' }, "not 3."],
    [{ "mutest.config.json": '{ "exec": "a", "engine": "warm" }' }, '"exec" cannot go with "engine"'],
    [{ "mutest.config.json": '{\n"cache": true\n"quiet": true }' }, "line 3"],
    [{ "mutest.config.json": "" }, "an object of options"],
    [{ "mutest.config.json": "[]" }, "mutest.config.json"],
    [{ "mutest.config.json": " ".repeat(2 ** 20 + 1) }, "over the limit"],
    [{ "mutest.config.ts": "export default {" }, "mutest.config.ts could not be read"],
    [{ "mutest.config.ts": 'throw new Error("boom");' }, "could not be read: boom"],
    [{ "mutest.config.ts": 'import "./none.ts";' }, "./none.ts"],
    [{ "mutest.config.ts": "export default () => ({});" }, "an object of options"],
    [{ "mutest.config.ts": "const config = { minScore: 1 };" }, "an object of options"],
    [
      { "mutest.config.ts": 'export default { mutators: ["a/b"] };' },
      '"mutators" must be a list of mutators',
    ],
    [{ "mutest.config.ts": "", "mutest.config.json": "" }, "Keep one"],
  ])("fault %#", async (files, text) => {
    await expect(optionsOf(project(files))).rejects.toMatchObject(usage(text));
  });
});
