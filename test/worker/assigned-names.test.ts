import fc from "fast-check";
import { expect, test } from "vitest";
import { assignedNames } from "../../src/worker/assigned-names.ts";

const operators = "= += -= *= /= %= **= <<= >>= >>>= &= |= ^= &&= ||= ??=".split(" ");
const assignments = [
  ...operators.map((operator) => `N_${operator}_1`),
  "N_++",
  "N_--",
  "++_N",
  "--_(N)",
  "a+++_++_N",
  "(N)_=_1",
  "[_N_]_=_[1]",
  "[a, ...N]_=_[1]",
  "({_N_}_=_{})",
  "({ a: [{ b: N = [] }] }_=_{})",
  "for (_N _in {});",
  "for (_N _of []);",
  "for ([N]_of []);",
  "f(...N_=_[])",
  "`${N_=_1}`",
  "let a = N_=_1",
  "outlet\nN_=_1",
];

test("every way of assigning to a variable is found, however it is spaced", () => {
  fc.assert(
    fc.property(
      fc.constantFrom(...assignments),
      fc.constantFrom("n", "$n", "größe", "letter"),
      fc.constantFrom("", " ", "\t", "/* ] */", " /** a */ /* b */ "),
      (form, name, gap) => {
        const text = `() => { ${form.replaceAll("_", gap).replaceAll("N", () => name)} }`;
        expect(assignedNames(text)).toContain(name);
      },
    ),
    { seed: 1, numRuns: 2000 },
  );
});

test.each([
  "n === 1 || n == 2 || n <= 3 || n >= 4 || n !== 5",
  "n => n + 1",
  "a.n = n.a = n()",
  "const n = 1",
  "for (let n of a);",
  "const { n } = a",
])("`%s` assigns to no outer n", (code) => {
  expect(assignedNames(`() => { ${code} }`)).not.toContain("n");
});

test.each(["eval(code)", "arguments[0] = 1"])("`%s` may assign to anything", (code) => {
  expect(assignedNames(`function () { ${code} }`)).toBeUndefined();
});
