import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/mutants/mutator.ts";
import { callsSuper, emptyBody } from "../support/bodies.ts";

export const branchIf: Mutator<SyntaxKind.IfStatement> = {
  name: "branch/if",
  description: "Empties the body of an if.",
  kinds: [SyntaxKind.IfStatement],
  *mutate(node) {
    const body = node.getThenStatement();
    if (!callsSuper(body.compilerNode)) yield* emptyBody(body);
  },
};
