import { testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/template/*.ts", { eager: true }), {
  "template/loop": [
    ["mutest$list(a.b)", "mutest$list([])"],
    ["mutest$list([])"],
    ["mutest$list(a, b)"],
    ["list(a); mutest$handler(a); b.c(a)"],
  ],
  "template/handler": [
    ["mutest$handler(a)", "mutest$handler(() => {})"],
    ["mutest$handler(a = !a)", "mutest$handler(() => {})"],
    ["mutest$handler((() => a()))"],
    ["handler(a); mutest$list(a)"],
  ],
});
