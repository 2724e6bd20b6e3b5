import { SyntaxKind, ts } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { keepOnly } from "../support/expressions.ts";

export const expressionNot: Mutator<SyntaxKind.PrefixUnaryExpression> = {
  name: "expression/not",
  description: "Removes a `!`.",
  kinds: [SyntaxKind.PrefixUnaryExpression],
  *mutate(node) {
    const { parent, operand } = node.compilerNode;
    // Either half of `!!` gives the same text.
    if (isNot(node.compilerNode) && !isNot(parent)) yield keepOnly(node, operand);
  },
};

function isNot(node: ts.Node): boolean {
  return ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.ExclamationToken;
}
