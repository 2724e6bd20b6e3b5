import { SyntaxKind, ts } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { methodOf } from "../support/calls.ts";
import { keepOnly } from "../support/expressions.ts";

const DROPPED = new Set([
  "charAt",
  "filter",
  "reverse",
  "slice",
  "sort",
  "substr",
  "substring",
  "toReversed",
  "toSorted",
  "trim",
]);

export const methodDrop: Mutator<SyntaxKind.CallExpression> = {
  name: "method/drop",
  description: "Drops the call of a built-in method that returns a changed copy, or reorders.",
  kinds: [SyntaxKind.CallExpression],
  *mutate(node) {
    const method = methodOf(node);
    if (!method || !DROPPED.has(method.name.text) || method.expression.kind === SyntaxKind.SuperKeyword)
      return;
    // Where the call is a statement of its own, statement/remove drops it.
    if (!ts.isExpressionStatement(node.compilerNode.parent)) yield keepOnly(node, method.expression);
  },
};
