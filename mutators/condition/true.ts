import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { forceCondition } from "../support/expressions.ts";

export const conditionTrue: Mutator<
  SyntaxKind.IfStatement | SyntaxKind.ConditionalExpression | SyntaxKind.BinaryExpression
> = {
  name: "condition/true",
  description: "Forces a condition true: that of an if or a ternary, or a comparison used as a value.",
  kinds: [SyntaxKind.IfStatement, SyntaxKind.ConditionalExpression, SyntaxKind.BinaryExpression],
  *mutate(node) {
    yield* forceCondition(node, true);
  },
};
