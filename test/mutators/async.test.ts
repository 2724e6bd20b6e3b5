import { swaps, testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/async/*.ts", { eager: true }), {
  "async/await": [
    ["x = await a()", "x = a()"],
    ["export {}\na\nawait (b)", "export {}\na\n;(b)"],
    ["for await (a of b); await using c = d;"],
  ],
  "async/race": [...swaps("Promise.#(a)", "all race", "allSettled race"), ["db.all(a)"]],
});
