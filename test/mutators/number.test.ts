import { swaps, testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/number/*.ts", { eager: true }), {
  "number/increment": [
    ...swaps("x = #", "1 2", "0xf 16", "1_000 1001", "0.1 1.1", "9n 10n"),
    ["1..toFixed()", "(2).toFixed()"],
    ["x = 1e99; y = { 1: a }"],
    ["x = 2 ** a", "x = 3 ** a"],
    ["x = 1e15", "x = 1000000000000001"],
    ["x = 10n", "x = 11n"],
  ],
  "number/decrement": [
    ...swaps("x = #", "0 -1", "0.7 -0.3", "0n -1n"),
    ["a-0", "a- -1"],
    ["x = 0 ** a", "x = (-1) ** a"],
    ["x = 5n", "x = 4n"],
  ],
});
