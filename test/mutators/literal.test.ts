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
  "literal/member": [
    ...[
      ['x = "a"', 'x = "b"'],
      ['x ??= f("c")', 'x ??= f("a")'],
      ['x = y ?? "b"', 'x = y ?? "c"'],
      ['x = y || ("b")', 'x = y || ("c")'],
      ['new A("a")', 'new A("b")'],
      ['x === "a"; x + "a"; x["a"]; y = { ["a"]: "d" }; "a".length; switch (x) { case "a": }'],
    ].map((texts) => texts.map((text) => `type U = "d2" | 1; type T = "a" | "b" | null | "c"; ${text}`)),
    [
      'function f(): T { return a ? "x" : "y"; } function g(): T { h("w"); return "z"; }',
      'function f(): T { return a ? "y" : "y"; } function g(): T { h("w"); return "z"; }',
      'function f(): T { return a ? "x" : "x"; } function g(): T { h("w"); return "z"; }',
    ],
    ['f = (): T => a ? "x" : "y"', 'f = (): T => a ? "y" : "y"', 'f = (): T => a ? "x" : "x"'],
    ['f = (): string => a ? "x" : "y"; g = () => a ? "x" : "y"; h = (): T => a ? "x" : "x"'],
    ['enum e { a, "b c", d = e.a } x = e.d', 'enum e { a, "b c", d = e.a } x = e.a'],
    ["x = Role.Owner; y === Role.Guest; Role.of(a)", "x = Role.Guest; y === Role.Guest; Role.of(a)"],
    [
      "x = [Role.Owner, Other.Guest, role.A, role.B, ALL.A, ALL.B, Math.PI, Math.E, a.Role.A, a.Role.B, Role.toText, myRole.A, myRole.B]",
    ],
    ["Ui.A(); new Ui.B(); <Ui.C></Ui.C>; class D extends Ui.D {} Ui.E = 1"],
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
