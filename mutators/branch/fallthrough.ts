import { SyntaxKind, ts } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { removeStatement } from "../support/bodies.ts";

export const branchFallthrough: Mutator<SyntaxKind.BreakStatement> = {
  name: "branch/fallthrough",
  description: "Removes the `break` that ends a case.",
  kinds: [SyntaxKind.BreakStatement],
  *mutate(node) {
    const statement = node.compilerNode;
    const holder = ts.isBlock(statement.parent) ? statement.parent.parent : statement.parent;
    if (!statement.label && ts.isCaseOrDefaultClause(holder)) yield removeStatement(node);
  },
};
