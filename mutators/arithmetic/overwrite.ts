import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { operatorOf, swapOperator } from "../support/operators.ts";
import { isAssignment } from "../support/syntax.ts";

export const arithmeticOverwrite: Mutator<SyntaxKind.BinaryExpression> = {
  name: "arithmetic/overwrite",
  description: "Makes a compound assignment a plain one, which forgets the old value.",
  kinds: [SyntaxKind.BinaryExpression],
  optIn: true,
  *mutate(node) {
    const operator = operatorOf(node.compilerNode)!;
    if (isAssignment(node.compilerNode) && operator !== "=") yield* swapOperator(node, { [operator]: "=" });
  },
};
