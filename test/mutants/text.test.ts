import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeText, encodeText, readSource, readText } from "../../src/model/source.ts";
import { groupByResult } from "../../src/mutants/duplicates.ts";
import { positionsIn } from "../../src/mutants/positions.ts";
import { tempProject } from "../support/project.ts";

test.each([
  ["utf8", "61c3a90d0a", "aé\r\n"],
  ["utf8-bom", "efbbbf61", "a"],
  ["utf16le", "fffe6100", "a"],
  ["utf16be", "feff0061", "a"],
  ["latin1", "61e9", "aé"],
  ["latin1", "fffe61", "ÿþa"],
  ["latin1", "feff61", "þÿa"],
  ["latin1", "ff61", "ÿa"],
  ["latin1", "fe61", "þa"],
  ["latin1", "61fe", "aþ"],
  ["latin1", "61ff", "aÿ"],
])("%s bytes %s are decoded, and encoded to the same again", (encoding, hex, text) => {
  const bytes = Buffer.from(hex, "hex");
  expect(decodeText(bytes)).toEqual({ text, encoding });
  expect(encodeText(text, encoding)).toEqual(bytes);
});

test("a file is read however it was saved", () => {
  const root = tempProject({ "a.ts": encodeText("é", "utf16be") });
  expect(readSource(root, "a.ts")).toEqual({ file: "a.ts", text: "é", encoding: "utf16be" });
  expect(readText(`${root}/a.ts`)).toBe("é");
});

test("a line ends with LF, CRLF or CR", () => {
  const positionOf = positionsIn("a\nb\r\nc\rde");
  const places = [0, 1, 2, 4, 5, 7, 9].map(positionOf).map(({ line, column }) => `${line}:${column}`);
  expect(places).toEqual(["1:1", "1:2", "2:1", "2:3", "3:1", "4:1", "4:3"]);
});

test("edits are grouped exactly when they give the same text", () => {
  const letters = (maxLength) => fc.string({ unit: fc.constantFrom("a", "b"), maxLength });
  fc.assert(
    fc.property(
      letters(6),
      fc.array(fc.tuple(fc.nat(6), fc.nat(3), letters(3)), { minLength: 8 }),
      (text, parts) => {
        const edits = parts.map(([start, length, inserted]) => ({
          start: Math.min(start, text.length),
          end: Math.min(start + length, text.length),
          text: inserted,
        }));
        const apply = (edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end);
        const groups = groupByResult(text, edits).map((group) => [...new Set(group.map(apply))]);
        expect(groups).toEqual([...new Set(edits.map(apply))].map((result) => [result]));
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});
