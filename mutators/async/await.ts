import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { keepOnly } from "../support/expressions.ts";

export const asyncAwait: Mutator<SyntaxKind.AwaitExpression> = {
  name: "async/await",
  description: "Drops an `await`.",
  kinds: [SyntaxKind.AwaitExpression],
  *mutate(node) {
    yield keepOnly(node, node.compilerNode.expression);
  },
};
