import { bothWays, swaps, testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/literal/*.ts", { eager: true }), {
  "literal/boolean": [...swaps("x = #", ...bothWays("true false")), ["let a: true"]],
  "literal/string": [
    ["x = 'a'", 'x = ""'],
    ["x = ''", 'x = "mutest"'],
    ['x = { ["a"]: b, "c": d }', 'x = { [""]: b, "c": d }'],
    ['Symbol("a"); typeof a === "string"; <a b="c">{" "}</a>'],
    ['f("a")', 'f("")'],
    ['a === "b"', 'a === ""'],
    ['typeof a + "b"', 'typeof a + ""'],
    ['typeof a >= "b"', 'typeof a >= ""'],
  ],
  "literal/template": [
    ["x = `a${b}`", "x = ``"],
    ["x = ``", "x = `mutest`"],
    ["sql`a`", "sql``"],
  ],
  "literal/array": [
    ["x = [a]", "x = []"],
    ["x = []", 'x = ["mutest"]'],
    ["new Array<T>(a, b)", "new Array<T>()"],
    ["[a, [b]] = c; for ([d] of e); new Array; Array(); f(a)"],
    ["x = new Array(a)", "x = new Array()"],
    ["for ([a] in b); for (c of [d]);", "for ([a] in b); for (c of []);"],
  ],
  "literal/object": [["x = { a }", "x = {}"], ["x = {}; ({ a: { b } } = c)"], ["x = { }"]],
});
