import { SyntaxKind, ts } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { callsSuper, removeStatement } from "../support/bodies.ts";
import { isAssignment, unwrap } from "../support/syntax.ts";

export const statementRemove: Mutator<SyntaxKind.ExpressionStatement> = {
  name: "statement/remove",
  description: "Removes a call, an assignment, an increment or another expression statement.",
  kinds: [SyntaxKind.ExpressionStatement],
  *mutate(node) {
    const statement = node.compilerNode;
    if (hasEffect(statement.expression) && !callsSuper(statement) && !isReactiveDeclaration(statement))
      yield removeStatement(node);
  },
};

function hasEffect(expression: ts.Node): boolean {
  const node = unwrap(expression);
  if (ts.isVoidExpression(node)) return hasEffect(node.expression);
  return !ts.isIdentifier(node) && !ts.isLiteralExpression(node);
}

/** Svelte's `$: total = a + b` declares `total`. */
function isReactiveDeclaration({ parent, expression }: ts.ExpressionStatement): boolean {
  return ts.isLabeledStatement(parent) && parent.label.text === "$" && isAssignment(unwrap(expression));
}
