import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { emptyBody } from "../support/bodies.ts";

export const errorFinally: Mutator<SyntaxKind.TryStatement> = {
  name: "error/finally",
  description: "Empties a `finally`.",
  kinds: [SyntaxKind.TryStatement],
  *mutate(node) {
    yield* emptyBody(node.getFinallyBlock());
  },
};
