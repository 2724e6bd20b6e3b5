import { Node, SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { emptyBody } from "../support/bodies.ts";

export const branchElse: Mutator<SyntaxKind.IfStatement> = {
  name: "branch/else",
  description: "Empties the body of an else.",
  kinds: [SyntaxKind.IfStatement],
  *mutate(node) {
    const body = node.getElseStatement();
    if (!Node.isIfStatement(body)) yield* emptyBody(body);
  },
};
