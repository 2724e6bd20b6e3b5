import { bothWays, swaps, testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/literal/*.ts", { eager: true }), {
  "literal/boolean": [...swaps("x = #", ...bothWays("true false")), ["let a: true"]],
  "literal/string": [
    ["x = 'a'", 'x = ""'],
    ["x = ''", 'x = "mutest"'],
    ['x = { ["a"]: b, "c": d }', 'x = { [""]: b, "c": d }'],
    ['Symbol("a"); typeof a === "string"; <a b="c">{" "}</a>'],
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
  ],
  "literal/object": [["x = { a }", "x = {}"], ["x = {}; ({ a: { b } } = c)"]],
});
