import { SyntaxKind, ts } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";

export const jsxChild: Mutator<SyntaxKind.JsxExpression> = {
  name: "jsx/child",
  description: "Renders nothing in place of an expression.",
  kinds: [SyntaxKind.JsxExpression],
  *mutate(node) {
    const { parent, dotDotDotToken } = node.compilerNode;
    const child = node.getExpression();
    if (child && !dotDotDotToken && !ts.isJsxAttribute(parent) && !ts.isStringLiteral(child.compilerNode))
      yield replace(child, "null");
  },
};
