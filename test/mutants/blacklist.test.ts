import { join } from "node:path";
import { expect, test } from "vitest";
import { encodeText } from "../../src/model/source.ts";
import { readBlacklist } from "../../src/mutants/blacklist.ts";
import { tempProject } from "../support/project.ts";
import { collect, only } from "./support.ts";

const stale = "0123456789abcdef".repeat(2);
const saved = (content) => join(tempProject({ "list.txt": content }), "list.txt");

function collectWith(entries, text, options = {}) {
  const root = tempProject({ "list.txt": entries.join("\n") });
  return collect(text, { root, blacklist: [join(root, "list.txt")], ...options });
}

test.each(["utf8", "utf8-bom", "utf16le", "utf16be"])(
  "a blacklist is read as people save it, in %s",
  (encoding) => {
    const text = `  ${stale.toUpperCase()}\t# why\r\n\r\n# ${"f".repeat(32)}\r${stale}#again`;
    expect([...readBlacklist(saved(encodeText(text, encoding)))]).toEqual([stale]);
  },
);

test.each([stale.slice(1), `${stale}0`, `${stale} why`])("the line %s is refused with its place", (line) => {
  const path = saved(`# a\n${line}`);
  const message = expect.stringContaining(`${path}:2: "${line}" is not a checksum`);
  expect(() => readBlacklist(path)).toThrow(expect.objectContaining({ exitCode: 2, message }));
});

test("a missing blacklist, or a folder, is a usage error", () => {
  expect(() => readBlacklist(join(tempProject(), "gone"))).toThrow("does not exist");
  expect(() => readBlacklist(tempProject())).toThrow("cannot be read");
});

test("a listed mutant is ignored, and an entry that matches nothing is named", () => {
  const [first, second] = collect("a(); b();").checksums;
  expect(collectWith([first, stale], "a(); b();")).toMatchObject({
    checksums: [second],
    ignored: [{ checksum: first, status: "ignored", reason: "Blacklisted in list.txt" }],
    warnings: [`list.txt: 1 entry matches no mutant and can be removed:\n  ${stale}`],
  });
});

test("an entry still counts when another mutator keeps its text, or its own is opt-in", () => {
  const text = "if (a) b(1);";
  const entries = collect(text, only("statement/remove", "number/decrement")).checksums;
  expect(collectWith(entries, text)).toMatchObject({
    ignored: [{ mutator: "condition/false" }, { mutator: "branch/if" }],
    warnings: [],
  });
});

test.each([
  { targets: ["a.ts"] },
  { since: "main" },
  { match: /a/ },
  { only: ["ab"] },
  { survivors: true },
  { disable: ["branch/if"] },
  { shard: { index: 1, total: 2 } },
  { cwd: "elsewhere" },
])("a run with %o cannot know that an entry is stale", (options) => {
  expect(collectWith([stale], "a();", options).warnings).toEqual([]);
});

test("nor can one with a file that does not parse", () => {
  expect(collectWith([stale], "a(").warnings).toEqual([]);
});
