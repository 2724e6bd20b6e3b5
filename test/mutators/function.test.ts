import { testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/function/*.ts", { eager: true }), {
  "function/body": [
    ["function* f() { yield a; }", "function* f() {}"],
    ["f = () => a", "f = () => undefined"],
    ["function f() { 'use server'\n a(); }", "function f() { 'use server'; }"],
    [
      "class A extends B { constructor() { const a = 1; super(a); b(); } }",
      "class A extends B { constructor() { const a = 1; super(a); } }",
    ],
    [
      "class A { static { a(); } set b(c) { d(); } }",
      "class A { static {} set b(c) { d(); } }",
      "class A { static { a(); } set b(c) {} }",
    ],
    ["function f() {} g = () => void 0; class A extends B { constructor() { super(); } }"],
  ],
  "function/return-value": [
    ...[
      ["number", "0"],
      ["bigint", "0n"],
      ["string", '""'],
      ["boolean", "true", "false"],
      ["a is B", "true", "false"],
      ["readonly A[]", "[]"],
      ["Map<A, B>", "new Map()"],
      ["Record<A, B>", "({})"],
      ["string | undefined", "undefined"],
      ["A | null", "null"],
      ["A | (1 | 2)", "1"],
      ["React.ReactNode", "null"],
      ["Promise<string>", 'Promise.resolve("")'],
      ["Promise<void>", "Promise.resolve()"],
      ["A"],
      ["void"],
      ["asserts a is B"],
    ].map(([type, ...values]) => ["b", ...values].map((body) => `f = (a): ${type} => ${body}`)),
    [
      "async function f(): Promise<number> { a(); return b; }",
      "async function f(): Promise<number> { return 0; }",
    ],
    ["function f(): boolean { return true; }", "function f(): boolean { return false; }"],
    ["function f(): string { return ''; } function* g(): Iterable<A> { yield a; }"],
  ],
  "function/default-value": [
    ["function f(a: number = 1) {}", "function f(a: number) {}"],
    ["const { a: b = 1 } = c", "const { a: b } = c"],
    ["function f(a?: A, b = 1) {}", "function f(a?: A, b = undefined) {}"],
    ["function f(a, b = undefined) {}"],
  ],
});
