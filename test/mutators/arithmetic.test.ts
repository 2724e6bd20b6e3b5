import { bothWays, swaps, testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/arithmetic/*.ts", { eager: true }), {
  "arithmetic/operator": [
    ...swaps("a # b", ...bothWays("+ -", "* /"), "% *", "** *"),
    ["a+-b", "a- -b"],
    ["a*/b/.c", "a/ /b/.c"],
    ["a / b ** c", "a * b ** c", "a / (b * c)"],
    ['"a" + b + c; d + `e`'],
    ["a - b - c", "a - b + c", "a + b - c"],
    ['"a" * b', '"a" / b'],
    ["a + b ?? c", "a - b ?? c"],
  ],
  "arithmetic/bitwise": [
    ...swaps("a # b", ...bothWays("& |", "<< >>"), "^ &", ">>> <<"),
    ["a | b | c", "(a | b) & c", "a & b | c"],
    ["a & b & c", "a & b | c", "(a | b) & c"],
    ["~a; -b", "a; -b"],
    ["a<~/b/.c", "a< /b/.c"],
    ["a as T >> b", "(a as T) << b"],
  ],
  "arithmetic/assignment": [
    ...swaps(
      "a # b",
      ...bothWays("+= -=", "*= /=", "&= |=", "<<= >>="),
      "%= *=",
      "**= *=",
      "^= &=",
      ">>>= <<=",
    ),
    ['a += "b"; a = b'],
  ],
  "arithmetic/overwrite": [...swaps("a # b", "+= =", "??= ="), ["a = b; a <= b"]],
  "arithmetic/update": [...swaps("a#", ...bothWays("++ --")), ["a-++b", "a- --b"], ["--a; -b", "++a; -b"]],
  "arithmetic/sign": [["x = -a", "x = a"], ["a-+b", "a- -b"], ["x = +-a", "x = -(-a)", "x = +a"], ["!a"]],
});
