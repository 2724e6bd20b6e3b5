import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { commandLine, textsOf, wordsOf } from "../../src/runners/command-line/words.ts";
import { parseScript } from "../../src/suites/shell.ts";
import { tempProject } from "../support/project.ts";

const env = { TWO: "x  y", NONE: "" };
const read = (script, platform) => parseScript(script, env, platform)?.map(({ words }) => textsOf(words));

test.each([
  [`a 'b c' "d \\" e" f\\ g ""`, [["a", "b c", 'd " e', "f g", ""]]],
  ["a&&b  && c # d && e", [["a"], ["b"], ["c"]]],
  [`a $TWO "$TWO" $NONE \${NONE:-z} '$TWO' b#c`, [["a", "x", "y", "x  y", "z", "$TWO", "b#c"]]],
  ['a "b && c"', [["a", "b && c"]]],
  ["TWO=1 a $TWO", [["a", "x", "y"]]],
])("reads %s", (script, commands) => {
  expect(read(script)).toEqual(commands);
});

test("an assignment holds for its command, and an export for those that follow", () => {
  const commands = parseScript('A=1 B="$A 2" a && export C=3 && b', {});
  expect(commands.map((command) => command.env)).toEqual([{ A: "1", B: "1 2" }, { C: "3" }]);
});

test.each([
  "a | b",
  "a || b",
  "a; b",
  "a & b",
  "a > f",
  "a\nb",
  "(a)",
  "a $(b)",
  "a `b`",
  'a "$(b)"',
  "a 'b",
  'a "b',
  "a &&",
  "cd x && a",
  ". ./env && a",
  "A=1 && a",
  "a $PWD/x",
  "a ~/x",
  "A=~/x a",
  "a $1",
  "a ${A:+b}",
  "! a",
])("leaves %j to the shell", (script) => {
  expect(read(script)).toBeUndefined();
});

test("on Windows only double quotes quote, and `set` sets", () => {
  expect(parseScript(String.raw`set A=1&& a 'b' "c d" e\f *.js $G`, {}, "win32")).toEqual([
    { env: { A: "1" }, words: wordsOf("a", "'b'", "c d", "e\\f", "*.js", "$G") },
  ]);
  expect(read("a %B%", "win32")).toBeUndefined();
});

test("the words that it reads are those that the shell passes", () => {
  const piece = fc.constantFrom(
    ..."ab  ''\"\"\\#=-*",
    "$TWO",
    "${TWO}",
    "$NONE",
    "${NONE:-c d}",
    "'b c'",
    '"$TWO"',
  );
  const lines = fc
    .sample(fc.array(piece, { maxLength: 8 }), { seed: 1, numRuns: 1500 })
    .map((pieces) => `show ${pieces.join("")}`.trim())
    .filter((line) => read(line));
  const show = `show() { for word; do printf '<%s>' "$word"; done; echo; }`;
  const output = execFileSync("/bin/sh", ["-c", [show, ...lines].join("\n")], {
    env,
    cwd: tempProject(),
    encoding: "utf8",
  });
  expect(lines.length).toBeGreaterThan(500);
  expect(
    lines.map((line) => [
      line,
      read(line)[0]
        .slice(1)
        .map((word) => `<${word}>`)
        .join(""),
    ]),
  ).toEqual(
    output
      .split("\n")
      .slice(0, -1)
      .map((words, index) => [lines[index], words]),
  );
});

test("any text stays text in a command", () => {
  fc.assert(
    fc.property(fc.array(fc.string()), (texts) => {
      expect(read(commandLine(wordsOf("a", ...texts)))).toEqual([["a", ...texts]]);
    }),
    { seed: 1, numRuns: 300 },
  );
});
