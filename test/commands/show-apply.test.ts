import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test, vi } from "vitest";
import { saveLastRun } from "../../src/cache/last-run.ts";
import { applyToWorkingTree } from "../../src/commands/apply.ts";
import { showMutant } from "../../src/commands/show.ts";
import { encodeText } from "../../src/model/source.ts";
import { collectMutants } from "../../src/mutants/collect/collect.ts";
import { silentLog } from "../../src/util/log.ts";
import { optionsFor, resultOf } from "../report/support.ts";
import { tempProject, writeFiles } from "../support/project.ts";

const CODE = "// café\r\nexport function isAdult(age: number) {\r\n  return age >= 18;\r\n}\r\n";
const FILE = "src/[id] age.ts";
const reaching = ["adult", "child"].map((name) => ({ file: "test/age.test.ts", name }));

beforeEach(() => void vi.stubEnv("NO_COLOR", "1"));

function project(content = CODE, extra = {}) {
  const root = tempProject({ "package.json": "{}", [FILE]: content });
  const options = optionsFor(root, extra);
  const { sources, mutants, ignored } = collectMutants(root, [{ file: FILE }], options, silentLog);
  const mutant = [...mutants, ...ignored].find(({ mutator }) => mutator === "expression/comparison");
  return {
    root,
    mutant,
    mutants,
    bytes: () => readFileSync(join(root, FILE)),
    remember: (verdict) => saveLastRun(resultOf(root, sources, [{ ...mutant, ...verdict }])),
    show: (checksum = mutant.checksum, more = {}) => showMutant(checksum, { ...options, ...more }, silentLog),
    apply: (checksum = mutant.checksum) => applyToWorkingTree(checksum, options, silentLog),
  };
}

test("show gives the diff, the verdict and every test, from a prefix in either case", async () => {
  const { mutant, remember, show } = project();
  remember({ status: "survived", coveredBy: reaching });
  const text = await show(mutant.checksum.slice(0, 8).toUpperCase());
  expect(text).toMatch(
    new RegExp(`^src/\\[id] age.ts:3:\\d+  expression/comparison  ${mutant.checksum}  survived\n`),
  );
  expect(text).toContain("-  return age >= 18;\n+  return age > 18;\n");
  expect(text).toMatch(/2 tests reached it and still passed:\n.* > adult\n.* > child$/);
});

test("show names the killer, and says when the file has changed since", async () => {
  const { root, remember, show } = project();
  remember({ status: "killed", killedBy: reaching[0], reason: "expected true" });
  writeFiles(root, { [FILE]: `\r\n${CODE}` });
  expect(await show()).toMatch(
    /age.ts:4:[^]*Killed by test\/age.test.ts > adult[^]*expected true[^]*has changed since/,
  );
});

test("show finds a mutant never yet tested, whatever the config leaves out", async () => {
  const { show } = project();
  expect(await show(undefined, { match: /other/, disable: ["expression/*"] })).toMatch(
    /not tested yet\n[^]*age > 18/,
  );
});

test("show gives the reason why a mutant is ignored", async () => {
  const { show } = project(`// mutest-disable -- generated\n${CODE}`);
  expect(await show()).toMatch(/ignored\n[^]*generated$/);
});

test("a bad, unknown or ambiguous checksum is refused", async () => {
  const many = Array.from({ length: 17 }, (_, index) => `export const f${index} = (a, b) => a < b;\n`).join(
    "",
  );
  const { mutants, show } = project(many);
  await expect(show("src/a.ts")).rejects.toThrow("is not a checksum");
  await expect(show("0".repeat(32))).rejects.toThrow("No mutant has the checksum");
  const twin = mutants.find((one) =>
    mutants.some((other) => other !== one && other.checksum[0] === one.checksum[0]),
  );
  await expect(show(twin.checksum[0])).rejects.toThrow(new RegExp(`Give more of it[^]*${twin.checksum}`));
});

test.each(["utf8", "utf8-bom", "utf16le", "utf16be", "latin1"])(
  "apply keeps the other bytes of %s",
  async (encoding) => {
    const { apply, bytes } = project(encodeText(CODE, encoding));
    expect(await apply()).toContain("+  return age > 18;");
    expect(bytes()).toEqual(encodeText(CODE.replace(">=", ">"), encoding));
  },
);

test("apply follows code that only moved down the file", async () => {
  const { root, remember, apply, bytes } = project();
  remember({ status: "survived" });
  writeFiles(root, { [FILE]: `const a = 1 >= 2;\r\n${CODE}` });
  await apply();
  expect(bytes().toString()).toBe(`const a = 1 >= 2;\r\n${CODE.replace(">=", ">")}`);
});

test.each([
  ["edited", CODE.replace(">= 18", "<= 18")],
  ["applied already", CODE.replace(">=", ">")],
  ["broken", CODE.replace("}", "")],
])("apply refuses code that was %s", async (_, changed) => {
  const { root, remember, apply, bytes } = project();
  remember({ status: "survived" });
  writeFiles(root, { [FILE]: changed });
  await expect(apply()).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringContaining("has moved on"),
  });
  expect(bytes().toString()).toBe(changed);
});

test("apply does not pass from a mutant that is gone to another with the same prefix", async () => {
  const { mutant, remember, apply, bytes } = project();
  const prefix = mutant.checksum.slice(0, 2);
  remember({ checksum: prefix.padEnd(32, "0"), status: "survived" });
  await expect(apply(prefix)).rejects.toThrow("has moved on");
  expect(bytes().toString()).toBe(CODE);
});

test("apply refuses a file that is gone", async () => {
  const { root, remember, apply } = project();
  remember({ status: "survived" });
  rmSync(join(root, FILE));
  await expect(apply()).rejects.toThrow("has moved on");
});
