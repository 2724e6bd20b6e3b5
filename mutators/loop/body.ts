import { Node, SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { emptyBody } from "../support/bodies.ts";

export const loopBody: Mutator<
  SyntaxKind.ForStatement | SyntaxKind.ForOfStatement | SyntaxKind.ForInStatement
> = {
  name: "loop/body",
  description: "Empties the body of a loop that moves on by itself.",
  kinds: [SyntaxKind.ForStatement, SyntaxKind.ForOfStatement, SyntaxKind.ForInStatement],
  *mutate(node) {
    if (!Node.isForStatement(node) || node.getIncrementor()) yield* emptyBody(node.getStatement());
  },
};
