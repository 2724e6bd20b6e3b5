import { bothWays, swaps, testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/loop/*.ts", { eager: true }), {
  "loop/condition": [
    ["while (a) b();", "while (false) b();"],
    ["do b(); while (a)", "do b(); while (false)"],
    ["for (; a; ) b();", "for (; false; ) b();"],
    ["for (;;) b();", "for (; false;) b();"],
  ],
  "loop/break": [
    ...swaps("while (a) #;", ...bothWays("break continue")),
    ["l: for (;;) switch (a) { case 1: break l; }", "l: for (;;) switch (a) { case 1: continue l; }"],
    ["for (;;) switch (a) { case 1: break; case 2: continue; }"],
    ["for (;;) l: { break l; }"],
    ["l: { m: for (;;) break l; }"],
    ["for (;;) l: for (;;) break;", "for (;;) l: for (;;) continue;"],
  ],
  "loop/once": [
    ["for (a of b) { c(); }", "for (a of b) { c(); break; }"],
    ["while (a) { c() // d\n}", "while (a) { c(); break; // d\n}"],
    ["for (a in b) c()", "for (a in b) { c(); break; }"],
    ["for (;;) { if (a) continue; b(); }", "for (;;) { do { if (a) continue; b(); } while (false); break; }"],
    ["for (;;) { a(); break; } for (;;) return; for (;;) throw a;"],
    ["for (;;) if (a) continue;", "for (;;) { do { if (a) continue; } while (false); break; }"],
    [
      "for (;;) { l: for (;;) continue; }",
      "for (;;) { l: for (;;) continue; break; }",
      "for (;;) { l: for (;;) { do { continue; } while (false); break; } }",
    ],
    ["for (;;) { a(); b(); return; }"],
  ],
  "loop/body": [
    ["for (a of b) c();", "for (a of b) {}"],
    ["for (;; i++) { c(); }", "for (;; i++) {}"],
    ["for (; a; ) b();"],
  ],
});
