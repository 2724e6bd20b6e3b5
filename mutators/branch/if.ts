import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { emptyBody } from "../support/bodies.ts";

export const branchIf: Mutator<SyntaxKind.IfStatement> = {
  name: "branch/if",
  description: "Empties the body of an if.",
  kinds: [SyntaxKind.IfStatement],
  *mutate(node) {
    yield* emptyBody(node.getThenStatement());
  },
};
