import { Script } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { faultsOf } from "../../scripts/mutants/faults.ts";
import { tempProject } from "../support/project.ts";
import { collect, everything } from "./support.ts";

const OPERATORS = "+ - * / % ** & | ^ << >> >>> < <= > >= === != && || ?? in".split(" ");

/** `§` is a space that may be left out, `¶` the end of a statement, and `'` either quote. */
const form = (template, ...parts) =>
  fc
    .tuple(...parts)
    .map((values) => template.split("#").reduce((code, text, index) => code + values[index - 1] + text));

const { program } = fc.letrec((tie) => {
  const [e, s] = [tie("expression"), tie("statement")];
  const one = (templates, ...parts) =>
    fc.constantFrom(...templates).chain((template) => form(template, ...parts));
  return {
    expression: fc.oneof(
      { maxDepth: 3, depthSize: "max" },
      fc.constantFrom(
        "a",
        "b",
        "0",
        "1.5",
        "2n",
        "true",
        "'s'",
        "''",
        "`t${a}`",
        "/^a+[^b]/g",
        "[]",
        "a?.b",
        "(i++)",
      ),
      form("#§#§#", e, fc.constantFrom(...OPERATORS), e),
      one(
        [
          "!#",
          "- #",
          "+ #",
          "~#",
          "await #",
          "(#)",
          "[#,§...a]",
          "({§k:§#,§...b§})",
          "(#).trim()",
          "a.some(#)",
          "((x§=§1)§=>§(#))",
          "(a§+=§#)",
          "tag`${#}`",
        ],
        e,
      ),
      form("(#§?§#§:§#)", e, e, e),
    ),
    statement: fc.oneof(
      { maxDepth: 3, depthSize: "max" },
      one(
        [
          "a§=§#¶",
          "f(#)¶",
          "return #¶",
          "throw #¶",
          "var v§=§#¶",
          "a§&&§(#)§&&§f()¶",
          "await (#)¶",
          "yield #¶",
        ],
        e,
      ),
      one(
        [
          "if§(#)§#",
          "while§(#)§#",
          "for§(const x of [#])§{§if§(x)§continue¶#}",
          "for§(;;)§{§if§(#)§break¶#}",
        ],
        e,
        s,
      ),
      one(
        ["{§##}", "if§(a)§{#}§else #", "try§{#}§catch§{#}", "switch§(a)§{case 1:§#break¶default:§#}"],
        s,
        s,
      ),
    ),
    program: fc
      .array(s, { minLength: 1, maxLength: 3 })
      .map((body) => `async function* f()§{§${body.join("")}}`),
  };
});

const tidy = (code) => code.replaceAll("§", " ").replaceAll("¶", ";\n").replaceAll("'", '"');
const terse = (code) =>
  code
    .replace(/§(in)§/g, " $1 ")
    .replace(/([+\-/<>])§(?=[+\-/!])|(?<=\/g)§/g, "$1 ")
    .replaceAll("§", "")
    .replaceAll("¶", "\r\n");

function isValid(code) {
  try {
    new Script(code);
    return true;
  } catch {
    return false;
  }
}

test("every mutant parses, differs, keeps to its span, and has a checksum of its own that no layout changes", () => {
  const root = tempProject();
  let checked = 0;
  fc.assert(
    fc.property(program, (code) => {
      fc.pre(isValid(tidy(code)) && isValid(terse(code)));
      const checksums = [tidy(code), terse(code)].map((text) => {
        const found = collect(text, { root, file: "a.js", ...everything });
        expect(found.problems).toEqual([]);
        expect(faultsOf(found.sources[0], found.mutants)).toEqual([]);
        expect(found.results.filter((result) => !isValid(result))).toEqual([]);
        expect(new Set([text, ...found.results]).size).toBe(found.results.length + 1);
        return found.mutants.map(({ checksum, mutator }) => `${mutator} ${checksum}`);
      });
      expect(checksums[1]).toEqual(checksums[0]);
      checked += checksums[0].length;
    }),
    { seed: 1, numRuns: 50, endOnFailure: true },
  );
  expect(checked).toBeGreaterThan(100);
});
