import { testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/condition/*.ts", { eager: true }), {
  "condition/true": [
    ["if (a < b) c();", "if (true) c();"],
    ["x = a ? b : c", "x = true ? b : c"],
    ["x = a < b && c", "x = true"],
    ["x = a in b", "x = true"],
    ["if ((true)); while (a < b); x = a || b; y = a + b; z = a < b && <c />; a < b && c()"],
    ["x = a == b", "x = true"],
    ["x = a || b < c", "x = true"],
    ["x = a < b ? c : d", "x = true ? c : d"],
    ["for (; a < b; x = c < d);", "for (; a < b; x = true);"],
    ["for (a < b; ; );", "for (true; ; );"],
    ["x = a << b; x = a ?? !b; x = -a || b; x ||= !a"],
    ["x = a < b && <c></c>; x = a < b && <></>"],
  ],
  "condition/false": [
    ["if (!(a < b)) c();", "if (false) c();"],
    ["f(a === b)", "f(false)"],
    ["x = !a || !b", "x = false"],
  ],
});
