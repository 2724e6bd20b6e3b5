import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { forceCondition } from "../support/expressions.ts";

export const conditionFalse: Mutator<
  SyntaxKind.IfStatement | SyntaxKind.ConditionalExpression | SyntaxKind.BinaryExpression
> = {
  name: "condition/false",
  description: "Forces a condition false: that of an if or a ternary, or a comparison used as a value.",
  kinds: [SyntaxKind.IfStatement, SyntaxKind.ConditionalExpression, SyntaxKind.BinaryExpression],
  *mutate(node) {
    yield* forceCondition(node, false);
  },
};
