import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { methodOf, swapMethod } from "../support/calls.ts";
import { dottedName } from "../support/syntax.ts";

const SWAPS = new Map([
  ["all", "race"],
  ["allSettled", "race"],
]);

export const asyncRace: Mutator<SyntaxKind.CallExpression> = {
  name: "async/race",
  description: "Waits for the first promise in place of all of them.",
  kinds: [SyntaxKind.CallExpression],
  *mutate(node) {
    const method = methodOf(node);
    if (method && SWAPS.has(method.name.text) && dottedName(method.expression) === "Promise")
      yield* swapMethod(node, SWAPS);
  },
};
