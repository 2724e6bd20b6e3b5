import { Node, SyntaxKind } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";

export const arithmeticUpdate: Mutator<SyntaxKind.PrefixUnaryExpression | SyntaxKind.PostfixUnaryExpression> =
  {
    name: "arithmetic/update",
    description: "Swaps `++` and `--`.",
    kinds: [SyntaxKind.PrefixUnaryExpression, SyntaxKind.PostfixUnaryExpression],
    *mutate(node) {
      const { operator } = node.compilerNode;
      if (operator !== SyntaxKind.PlusPlusToken && operator !== SyntaxKind.MinusMinusToken) return;
      const other = operator === SyntaxKind.PlusPlusToken ? "--" : "++";
      const text = node.getText();
      yield replace(
        node,
        Node.isPrefixUnaryExpression(node) ? other + text.slice(2) : text.slice(0, -2) + other,
      );
    },
  };
