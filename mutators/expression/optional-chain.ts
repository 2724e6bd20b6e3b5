import { Node, SyntaxKind, ts } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";

export const expressionOptionalChain: Mutator<
  SyntaxKind.PropertyAccessExpression | SyntaxKind.ElementAccessExpression | SyntaxKind.CallExpression
> = {
  name: "expression/optional-chain",
  description: "Removes optional chaining.",
  kinds: [SyntaxKind.PropertyAccessExpression, SyntaxKind.ElementAccessExpression, SyntaxKind.CallExpression],
  *mutate(node) {
    const { expression, questionDotToken } = node.compilerNode;
    if (!questionDotToken || ts.isNumericLiteral(expression)) return;
    const text = node.getSourceFile().getFullText();
    const dot = Node.isPropertyAccessExpression(node) ? "." : "";
    yield replace(
      node,
      text.slice(node.getStart(), questionDotToken.getStart()) +
        dot +
        text.slice(questionDotToken.end, node.getEnd()),
    );
  },
};
