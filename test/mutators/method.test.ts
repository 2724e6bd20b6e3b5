import { bothWays, swaps, testMutators } from "./support.ts";

testMutators(import.meta.glob("../../mutators/method/*.ts", { eager: true }), {
  "method/swap": [
    ...swaps(
      "a?.#(b)",
      ...bothWays(
        "some every",
        "startsWith endsWith",
        "min max",
        "floor ceil",
        "toLowerCase toUpperCase",
        "toLocaleLowerCase toLocaleUpperCase",
        "trimStart trimEnd",
        "padStart padEnd",
        "setDate setTime",
        "setFullYear setMonth",
        "setHours setMinutes",
        "setSeconds setMilliseconds",
        "setUTCFullYear setUTCMonth",
        "setUTCHours setUTCMinutes",
        "setUTCSeconds setUTCMilliseconds",
      ),
      "setUTCDate setTime",
      "round floor",
    ),
    ["a.toString(); a.constructor(); some(a); a.some"],
  ],
  "method/drop": [
    ..."charAt filter reverse slice sort substr substring toReversed toSorted trim"
      .split(" ")
      .map((name) => [`x = a.${name}(b).c`, "x = a.c"]),
    ["a.sort(); x = a.map(b); y = { f() { return super.filter(); } }"],
  ],
});
