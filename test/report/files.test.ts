import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { decodeText, encodeText } from "../../src/model/source.ts";
import { readBlacklist } from "../../src/mutants/blacklist.ts";
import { writeReportFiles } from "../../src/report/files/files.ts";
import { addToBlacklist } from "../../src/report/files/write-blacklist.ts";
import { createReporter } from "../../src/report/reporter.ts";
import { silentLog } from "../../src/util/log.ts";
import { writeAtomically } from "../../src/util/write.ts";
import { tempProject } from "../support/project.ts";
import { captureOutput, mutantOf, optionsFor, resultOf, sampleResult } from "./support.ts";

test("every report is written, in folders made for it", async () => {
  const root = tempProject();
  const names = ["html", "json", "markdown", "sarif", "writeBlacklist"];
  const options = optionsFor(root, Object.fromEntries(names.map((name) => [name, join(root, "a/b", name)])));
  createReporter(options);
  expect(readdirSync(root)).toEqual([]);
  const result = sampleResult(root);
  await writeReportFiles(result, options, silentLog);
  expect(readdirSync(join(root, "a/b")).sort()).toEqual(names);
  for (const name of names) expect(readFileSync(options[name], "utf8")).toContain(result.mutants[1].checksum);
});

test.each([
  ["json", "folder", "it is a folder"],
  ["html", "file/a/report.html", "file is not a folder"],
  ["markdown", "file", "not a mutest report"],
  ["writeBlacklist", "file", "not a blacklist"],
  ["writeBlacklist", "list", 'list:2: "abc" is not a checksum'],
])("%s at %s is refused before the run", (key, name, cause) => {
  const root = tempProject({ file: "no checksum\n", list: `${"0".repeat(32)}\nabc\n`, "folder/a.ts": "" });
  const options = optionsFor(root, { [key]: join(root, name), blacklist: [join(root, "file")] });
  expect(() => createReporter(options)).toThrow(
    expect.objectContaining({ exitCode: 2, message: expect.stringContaining(cause) }),
  );
});

test("a path that goes bad during the run costs neither the other reports nor the results", async () => {
  const root = tempProject();
  const output = captureOutput();
  const reporter = createReporter(
    optionsFor(root, { json: join(root, "a/r.json"), sarif: join(root, "r.sarif") }),
  );
  writeFileSync(join(root, "a"), "");
  await expect(reporter.finish(sampleResult(root))).rejects.toMatchObject({
    exitCode: 4,
    message: expect.stringContaining("--json"),
  });
  expect(readdirSync(root).sort()).toEqual(["a", "r.sarif"]);
  expect(output.stdout).toContain("The mutation score is");
});

test("a write that fails halfway leaves the old file and nothing else", () => {
  const root = tempProject({ report: "old" });
  function* pieces() {
    yield "new";
    throw new Error("halfway");
  }
  expect(() => writeAtomically(join(root, "report"), pieces())).toThrow("halfway");
  expect(readdirSync(root)).toEqual(["report"]);
  expect(readFileSync(join(root, "report"), "utf8")).toBe("old");
});

test.skipIf(process.platform === "win32")("a link stays a link, and its file keeps its mode", () => {
  const root = tempProject({ real: "old" });
  chmodSync(join(root, "real"), 0o750);
  symlinkSync("real", join(root, "link"));
  writeAtomically(join(root, "link"), ["new"]);
  expect(lstatSync(join(root, "link")).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(root, "real"), "utf8")).toBe("new");
  expect(statSync(join(root, "real")).mode & 0o777).toBe(0o750);
});

test("a new blacklist says where and what", () => {
  const path = join(tempProject(), "list");
  const result = sampleResult();
  expect(addToBlacklist(path, result)).toBe(2);
  expect(readFileSync(path, "utf8").split("\n")).toEqual([
    `${result.mutants[0].checksum}  # src/age.ts:2:16 branch/if: \`throw new Error("negative");\` became \`{}\``,
    `${result.mutants[1].checksum}  # src/age.ts:3:14 expression/comparison: \`>=\` became \`>\``,
    "",
  ]);
});

test.each(["utf8", "utf8-bom", "utf16le", "utf16be", "latin1"])(
  "a blacklist in %s is only added to",
  (encoding) => {
    const source = { file: "a\nb.ts", text: "f('\u010a',\n\u2028 1)" };
    const mutants = [mutantOf(source, "f", "g"), mutantOf(source, source.text, "")];
    const stale = "0".repeat(32);
    const before = encodeText(
      `# café\r\n\r\n${stale}\r\n${mutants[0].checksum.toUpperCase()} # mine`,
      encoding,
    );
    const path = join(tempProject({ list: before }), "list");
    const result = resultOf("/", [source], mutants);
    expect([addToBlacklist(path, result), addToBlacklist(path, result)]).toEqual([1, 0]);
    const after = readFileSync(path);
    expect(after.subarray(0, before.length)).toEqual(before);
    expect(decodeText(after)).toEqual({ encoding, text: expect.stringMatching(/# mine\r\n.*\r\n$/) });
    expect([...readBlacklist(path)]).toEqual([stale, ...mutants.map(({ checksum }) => checksum)]);
  },
);
