import { bothWays, swaps, testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/expression/*.ts", { eager: true }), {
  "expression/comparison": [
    ...swaps("a # b", ...bothWays("< <=", "> >=")),
    ["a as T <= b", "(a as T) < b"],
    ["f(a <= b, c > (d))", "f((a < b), c > (d))", "f(a <= b, c >= (d))"],
    ["a === b"],
  ],
  "expression/remove": [
    ["a && b && c", "true && b && c", "a && true && c", "a && b && true"],
    ["a || b", "false || b", "a || false"],
    ['if(a)x="s"&&b', "if(a)x=true&&b", 'if(a)x="s"&&true'],
    ["f=()=>{return!a&&true}", "f=()=>{return true&&true}"],
    ["a ?? b"],
  ],
  "expression/equality": swaps("a # b", ...bothWays("=== !==", "== !=")),
  "expression/ordering": swaps("a # b", ...bothWays("< >=", "<= >")),
  "expression/logical": [
    ...swaps("a # b", ...bothWays("&& ||", "&&= ||="), "?? &&", "??= &&="),
    ["a ?? b ?? c", "(a ?? b) && c", "(a && b) ?? c"],
    ["a || b && c", "a && (b && c)", "a || (b || c)"],
    ["x = y\na && b && c()", "x = y\na && b || c()", "x = y\n;(a || b) && c()"],
  ],
  "expression/nullish": [
    ...swaps("a # b", "?? ||", "??= ||="),
    ["a ?? b ?? c", "(a ?? b) || c", "(a || b) ?? c"],
  ],
  "expression/not": [
    ["x = !a", "x = a"],
    ["x = !!a", "x = !a"],
    ["!function () {}()", "(function () {}())"],
    ["f = () => !{ a }.a", "f = () => ({ a }.a)"],
    ["a\n!(b)", "a\n;(b)"],
  ],
  "expression/optional-chain": [
    ["a?.b", "a.b"],
    ["a?.[b]", "a[b]"],
    ["a.b?.()", "a.b()"],
    ["a?.b.c()", "a.b.c()"],
    ["1?.a"],
  ],
  "expression/spread": [
    ["f(...a)", "f(...[])"],
    ["x = [a, ...b]", "x = [a, ...[]]"],
    ["x = { a, ...b }", "x = { a, ...{} }"],
    ["<a {...b} />", "<a {...{}} />"],
    ["x = [...a]; y = { ...b }; [c, ...d] = e; ({ f, ...g } = h)"],
  ],
});
