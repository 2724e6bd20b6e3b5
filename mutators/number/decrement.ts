import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { addToNumber } from "../support/numbers.ts";

export const numberDecrement: Mutator<SyntaxKind.NumericLiteral | SyntaxKind.BigIntLiteral> = {
  name: "number/decrement",
  description: "Takes one from a number.",
  kinds: [SyntaxKind.NumericLiteral, SyntaxKind.BigIntLiteral],
  optIn: true,
  *mutate(node) {
    yield* addToNumber(node, -1);
  },
};
