import { SyntaxKind, ts } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { callsSuper, hoistedVariables } from "../support/bodies.ts";

export const branchCase: Mutator<SyntaxKind.CaseClause | SyntaxKind.DefaultClause> = {
  name: "branch/case",
  description: "Empties the body of a case, so that it only leaves the switch.",
  kinds: [SyntaxKind.CaseClause, SyntaxKind.DefaultClause],
  *mutate(node) {
    const { statements } = node.compilerNode;
    if (statements.every(doesNothing) || statements.some(callsSuper)) return;
    // The other cases share the scope, and may call a function that this one declares.
    const functions = statements.filter(ts.isFunctionDeclaration).map((each) => `${each.getText()} `);
    // From the colon on, so that the mutant is reported on the line of its case.
    yield {
      start: statements.pos - 1,
      end: node.getEnd(),
      text: `: ${functions.join("")}${hoistedVariables(statements)}break;`,
    };
  },
};

function doesNothing(node: ts.Statement): boolean {
  if (ts.isBlock(node)) return node.statements.every(doesNothing);
  return (
    ts.isEmptyStatement(node) || ts.isFunctionDeclaration(node) || (ts.isBreakStatement(node) && !node.label)
  );
}
