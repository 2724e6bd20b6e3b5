import { applyPatch } from "diff";
import fc from "fast-check";
import { expect, test } from "vitest";
import { applyMutant } from "../../src/model/mutant.ts";
import { COMPACT_DIFF, diffLines, FULL_DIFF } from "../../src/report/parts/diff.ts";
import { mutantAt, mutantOf } from "./support.ts";

test("a hunk, applied at the line that it names, gives the mutated text", () => {
  const pieces = fc.array(fc.constantFrom("a", "b", " ", "\n", "\n"), { maxLength: 25 });
  const edits = fc.tuple(pieces, pieces, pieces, pieces).map((parts) => parts.map((part) => part.join("")));
  fc.assert(
    fc.property(edits, fc.constantFrom("\n", "\r\n", "\r"), (parts, lineEnd) => {
      const [head, original, replacement, tail] = parts.map((part) => part.replaceAll("\n", lineEnd));
      fc.pre(original !== replacement);
      const text = head + original + tail + lineEnd;
      const mutant = mutantAt(
        { file: "a.ts", text },
        head.length,
        head.length + original.length,
        replacement,
      );
      const [header, ...body] = diffLines(text, mutant, FULL_DIFF);
      const clean = (each) => each.replaceAll(lineEnd, "\n");
      expect(applyPatch(clean(text), [header, ...body, ""].join("\n"))).toBe(
        clean(applyMutant(text, mutant)),
      );
      const first = Number(/-(\d+)/.exec(header)[1]);
      const old = body.filter((line) => line[0] !== "+").map((line) => line.slice(1));
      expect(text.split(lineEnd).slice(first - 1, first - 1 + old.length)).toEqual(old);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("the last line needs no line end", () => {
  const text = "a\nb\nc < d";
  expect(diffLines(text, mutantOf({ text }, "<", "<="), COMPACT_DIFF)).toEqual([
    "@@ -2,2 +2,2 @@",
    " b",
    "-c < d",
    "+c <= d",
  ]);
});

test("a compact diff counts the lines that it leaves out", () => {
  const body = `{\n${"step();\n".repeat(100)}}`;
  const text = `if (a) ${body}\n`;
  const lines = diffLines(text, mutantOf({ text }, body, "{}"), COMPACT_DIFF);
  expect(lines).toHaveLength(14);
  expect(lines.slice(-2)).toEqual(["-… 91 more lines", "+if (a) {}"]);
});

test("a compact diff keeps the edit of a long line in view", () => {
  const text = `${"x;".repeat(5000)}a < b;${"y;".repeat(5000)}\n`;
  const [, removed, added] = diffLines(text, mutantOf({ text }, "<", "<="), COMPACT_DIFF);
  expect(removed).toMatch(/^-…[x;]+a < b;[y;]+…$/);
  expect(added).toContain("a <= b");
  expect(added.length).toBeLessThan(210);
});
