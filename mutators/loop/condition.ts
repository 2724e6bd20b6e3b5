import { Node, SyntaxKind } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";

export const loopCondition: Mutator<
  SyntaxKind.ForStatement | SyntaxKind.WhileStatement | SyntaxKind.DoStatement
> = {
  name: "loop/condition",
  description: "Makes the condition of a loop false.",
  kinds: [SyntaxKind.ForStatement, SyntaxKind.WhileStatement, SyntaxKind.DoStatement],
  *mutate(node) {
    const condition = Node.isForStatement(node) ? node.getCondition() : node.getExpression();
    if (condition) {
      yield replace(condition, "false");
    } else {
      const end = node.getFirstChildByKindOrThrow(SyntaxKind.SemicolonToken).getEnd();
      const text = node.getSourceFile().getFullText();
      yield replace(node, `${text.slice(node.getStart(), end)} false${text.slice(end, node.getEnd())}`);
    }
  },
};
