import { testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/statement/*.ts", { eager: true }), {
  "statement/remove": [
    ["a(); b = 1; c++;", "; b = 1; c++;", "a(); ; c++;", "a(); b = 1; ;"],
    [
      "await a(); delete b.c; void d();",
      "; delete b.c; void d();",
      "await a(); ; void d();",
      "await a(); delete b.c; ;",
    ],
    ["if (a) b(); else;", "if (a) {} else;"],
    ["let a = b\nc()\n;[d].e", "let a = b\n;[d].e", "let a = b\nc()\n;;"],
    ["const a = b(); a; void a; a as B; 1;"],
    ["class A extends B { constructor() { super(); } }"],
    ["$: a = b;"],
    ["$: f();", "$: {}"],
    ["l: a = b;", "l: {}"],
  ],
});
