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
  ],
  "loop/once": [
    ["for (a of b) { c(); }", "for (a of b) { c(); break; }"],
    ["while (a) { c() // d\n}", "while (a) { c(); break; // d\n}"],
    ["for (a in b) c()", "for (a in b) { c(); break; }"],
    ["for (;;) { if (a) continue; b(); }", "for (;;) { do { if (a) continue; b(); } while (false); break; }"],
    ["for (;;) { a(); break; } for (;;) return; for (;;) throw a;"],
  ],
  "loop/body": [
    ["for (a of b) c();", "for (a of b) {}"],
    ["for (;; i++) { c(); }", "for (;; i++) {}"],
    ["for (; a; ) b();"],
  ],
});
