import { spawnSync } from "node:child_process";
import { existsSync, lstatSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { run } from "../../src/api/api.ts";
import { encodeText } from "../../src/model/source.ts";
import { htmlReport } from "../../src/report/files/html.ts";
import { markdownReport } from "../../src/report/files/markdown.ts";
import { checkOutputs } from "../../src/report/files/outputs.ts";
import { sarifReport } from "../../src/report/files/sarif.ts";
import { bin, mutest, repo, tempProject, userEnv, writeFiles } from "../support/project.ts";
import { comparisonsOnly, smallProject } from "../support/small-project.ts";
import { optionsFor, resultOf, sampleResult } from "./support.ts";

const read = (...path) => readFileSync(join(...path), "utf8");
const frozenReport = join(repo, "test/frozen/report-v1.json");
const [json, sarif, html, markdown] = [
  read(frozenReport),
  ...[
    sarifReport(sampleResult("/"), () => {}),
    htmlReport(sampleResult("/")),
    markdownReport(sampleResult("/"), {}),
  ].map((pieces) => [...pieces].join("")),
];
const keys = ["json", "html", "markdown", "sarif"];
const onUnix = test.skipIf(process.platform === "win32");

function refusalOf(key, content, name = "out.x", size = undefined) {
  const root = tempProject({ [name]: content });
  if (size) truncateSync(join(root, name), size);
  try {
    return checkOutputs(optionsFor(root, { [key]: join(root, name) }));
  } catch (error) {
    return `${error.exitCode} ${error.message}`;
  }
}

describe("what a file holds", () => {
  const sorted = (_, value) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  const lines = read(repo, "test/frozen/lines-v1.jsonl");

  test.each(
    Object.entries({
      nothing: "",
      "a blank line": "\n",
      json,
      sarif,
      html,
      markdown,
      lines,
      "only a score line": lines.trim().split("\n").at(-1),
      "Markdown without mutants": [...markdownReport(resultOf("/", [], []), {})].join(""),
      "indented JSON": JSON.stringify(JSON.parse(json), undefined, 4),
      "sorted JSON": JSON.stringify(JSON.parse(json), sorted, 2),
      "sorted SARIF": JSON.stringify(JSON.parse(sarif), sorted),
      "indented HTML": html.replaceAll("\n<", "\n    <"),
      "half a report": json.slice(0, 300),
    }),
  )("%s may be replaced, however it was saved", (_, text) => {
    for (const key of keys) expect(refusalOf(key, text)).toBeUndefined();
    for (const encoding of ["utf8-bom", "utf16le", "utf16be"])
      expect(refusalOf("json", encodeText(text.replaceAll("\n", "\r\n"), encoding))).toBeUndefined();
  });

  test.each([
    ["package.json", '{"name":"mutest","config":{"mutest":{"version":1}}}'],
    ["tsconfig.json", "{}"],
    ["yarn.lock", "# yarn lockfile v1\n"],
    ["README.md", "# app\n"],
    ["quoting.md", `# app\n\n${markdown}`],
    ["notes.md", `${markdown}\nAsk about the second one.\n`],
    ["index.html", "<!doctype html><title>mutest</title><p>Our notes"],
    ["stryker.json", json.replace('"name":"mutest"', '"name":"StrykerJS"')],
    ["eslint.sarif", sarif.replace('"name": "mutest"', '"name": "ESLint"')],
    ["logo.png", Buffer.from([0x89, 0x50, 0, 0xff])],
  ])("%s is refused", (name, content) => {
    for (const key of keys) expect(refusalOf(key, content, name)).toMatch(/^2 .*not a mutest report/);
    expect(refusalOf("writeBlacklist", content, name)).toMatch(/^2 .*not a blacklist/);
  });

  test("a blacklist may be added to, and not replaced", () => {
    const list = read(repo, "test/frozen/checksums-v1/blacklist.txt");
    expect(refusalOf("writeBlacklist", list)).toBeUndefined();
    expect(refusalOf("writeBlacklist", "# Accepted\n", "mutest.blacklist")).toBeUndefined();
    expect(refusalOf("json", list)).toContain("not a mutest report");
  });

  onUnix("the start decides, in a file that is too large to read", () => {
    const size = 5 * 2 ** 30;
    expect(refusalOf("json", json, "big", size)).toBeUndefined();
    expect(refusalOf("json", "data", "big", size)).toContain("not a mutest report");
    expect(refusalOf("writeBlacklist", "data", "big", size)).toContain("not a blacklist");
  });
});

describe("the command", () => {
  onUnix.each([
    ["--json package.json", "package.json"],
    ["--json src/a.js", "src/a.js"],
    ["--sarif link.sarif", "package.json"],
    ["--html ../outside.html", "../outside.html"],
    ["--write-blacklist README.md", "README.md"],
    ["--config other.json", "README.md"],
    ["--watch --markdown README.md", "README.md"],
    ["merge report.json --json package.json", "package.json"],
  ])("%s is refused before any test runs", async (line, file) => {
    const dir = smallProject(
      {},
      {
        "README.md": "# app\n",
        "../outside.html": "<p>Mine",
        "other.json": '{ "markdown": "README.md" }',
        "report.json": json,
      },
    );
    symlinkSync("package.json", join(dir, "link.sarif"));
    const before = read(dir, file);
    expect(await mutest(dir, line.split(" "))).toMatchObject({
      exitCode: 2,
      stdout: "",
      stderr: expect.stringMatching(
        /^[^\n]*Cannot write --.* that is not a (mutest report|blacklist)[^\n]*$/,
      ),
    });
    expect(read(dir, file)).toBe(before);
  });

  test("the API refuses too", async () => {
    await expect(run({ cwd: smallProject(), json: "package.json" })).rejects.toMatchObject({
      exitCode: 2,
      message: expect.stringContaining("not a mutest report"),
    });
  });

  test("a file that appears during the run stays, and costs nothing else", async () => {
    const dir = smallProject();
    const args = ["--json", "a.json", "--write-blacklist", "b.md", "--sarif", "c.sarif"];
    const child = mutest(dir, [...comparisonsOnly, ...args]);
    child.stderr.once("data", () => writeFiles(dir, { "a.json": "{}", "b.md": "# Mine\n" }));
    expect(await child).toMatchObject({
      exitCode: 4,
      stdout: expect.stringContaining("The mutation score is 0.5"),
      stderr: expect.stringMatching(/a\.json: .*not a mutest report\n.*b\.md: .*not a blacklist/),
    });
    expect([read(dir, "a.json"), read(dir, "b.md")]).toEqual(["{}", "# Mine\n"]);
    expect(existsSync(join(dir, "c.sarif"))).toBe(true);
  });

  test("the job summary keeps what the step has already written", async () => {
    const dir = smallProject({}, { "../summary": "# Tests" });
    const summary = join(dir, "../summary");
    const env = { GITHUB_STEP_SUMMARY: summary };
    expect((await mutest(dir, ["merge", frozenReport, "--markdown", summary], { env })).stderr).toContain(
      "Wrote",
    );
    expect(read(summary)).toMatch(/^# Tests\n## Mutation score/);
  });

  onUnix("a link to a file that is still to be made stays a link", async () => {
    const dir = smallProject();
    symlinkSync("out/report.md", join(dir, "link"));
    await mutest(dir, ["merge", frozenReport, "--markdown", "link"]);
    expect(lstatSync(join(dir, "link")).isSymbolicLink()).toBe(true);
    expect(read(dir, "out/report.md")).toContain("## Mutation score");
  });

  onUnix.each([
    ["--markdown", "## Mutation score"],
    ["--write-blacklist", "  # src/age.ts"],
  ])("%s writes to a device, a pipe, and a stream that goes to a log", async (flag, text) => {
    const dir = smallProject();
    const shell = (rest) =>
      execa("sh", ["-c", `"$0" "$1" merge "$2" ${flag} ${rest}`, process.execPath, bin, frozenReport], {
        cwd: dir,
        env: userEnv(),
        extendEnv: false,
        reject: false,
      });
    expect((await shell("/dev/null")).stderr).not.toContain("Cannot write");
    for (const rest of ["/dev/stdout >> log", "/dev/stderr 2>> log"]) {
      writeFileSync(join(dir, "log"), "earlier\n");
      await shell(rest);
      expect(read(dir, "log")).toMatch(new RegExp(`^earlier\n[^]*${text}`));
    }
    spawnSync("mkfifo", [join(dir, "pipe")]);
    expect((await shell("pipe > /dev/null & cat pipe; wait")).stdout).toContain(text);
  });
});
