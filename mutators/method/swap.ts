import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { swapMethod } from "../support/calls.ts";

const PAIRS: [string, string][] = [
  ["some", "every"],
  ["startsWith", "endsWith"],
  ["min", "max"],
  ["floor", "ceil"],
  ["toLowerCase", "toUpperCase"],
  ["toLocaleLowerCase", "toLocaleUpperCase"],
  ["trimStart", "trimEnd"],
  ["padStart", "padEnd"],
  ["setDate", "setTime"],
  ["setFullYear", "setMonth"],
  ["setHours", "setMinutes"],
  ["setSeconds", "setMilliseconds"],
  ["setUTCFullYear", "setUTCMonth"],
  ["setUTCHours", "setUTCMinutes"],
  ["setUTCSeconds", "setUTCMilliseconds"],
];

const SWAPS = new Map<string, string>([
  ...PAIRS,
  ...PAIRS.map(([one, other]) => [other, one] as const),
  ["setUTCDate", "setTime"],
  ["round", "floor"],
]);

export const methodSwap: Mutator<SyntaxKind.CallExpression> = {
  name: "method/swap",
  description: "Calls the counterpart of a built-in method.",
  kinds: [SyntaxKind.CallExpression],
  *mutate(node) {
    yield* swapMethod(node, SWAPS);
  },
};
