import { testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/branch/*.ts", { eager: true }), {
  "branch/if": [
    ["if (a) { b(); }", "if (a) {}"],
    ["if (a) b(); else c();", "if (a) {} else c();"],
    ["if (a) { var x = 1, { y } = b; let z; f(() => { var w; }); }", "if (a) { var x, y; }"],
    ["if (a) {}"],
    ["if (a) ;"],
    ["class A extends B { constructor() { if (a) { super(1); } else super(2); } }"],
    ["if (a) { ; {} }"],
    ["if (a) { ; b(); }", "if (a) {}"],
    ["if (a) { var [x, , y] = b; }", "if (a) { var x, y; }"],
    ["if (a) { function f() { var x; } class B { static { var y; } } }", "if (a) {}"],
    ["if (a) { class B extends C { constructor() { super(); } } }", "if (a) {}"],
  ],
  "branch/else": [
    ["if (a) b(); else { c(); }", "if (a) b(); else {}"],
    ["if (a) b(); else if (c) d(); else e();", "if (a) b(); else if (c) d(); else {}"],
    ["if (a) b();"],
  ],
  "branch/case": [
    ["switch (a) { case 1: case 2: b(); c(); break; }", "switch (a) { case 1: case 2: break; }"],
    ["switch (a) { default: { return b; } }", "switch (a) { default: break; }"],
    [
      "switch (a) { case 1: var x = f(); function f() {} }",
      "switch (a) { case 1: function f() {} var x; break; }",
    ],
    ["l: switch (a) { case 1: break l; }", "l: switch (a) { case 1: break; }"],
    ["switch (a) { case 1: break; case 2: { break; } }"],
    ["class A extends B { constructor() { switch (a) { case 1: b(); super(); } } }"],
    ["switch (a) { case 1: { b(); break; } }", "switch (a) { case 1: break; }"],
    ["switch (a) { case 1: ; case 2: function f() {} }"],
    [
      "switch (a) { case 1: b(); function f() {} function g() {} }",
      "switch (a) { case 1: function f() {} function g() {} break; }",
    ],
  ],
  "branch/fallthrough": [
    ["switch (a) { case 1: b(); break; }", "switch (a) { case 1: b(); ; }"],
    ["switch (a) { case 1: { break; } }", "switch (a) { case 1: { ; } }"],
    ["switch (a) { case 1: while (b) { break; } }"],
    ["l: switch (a) { case 1: break l; }"],
  ],
});
