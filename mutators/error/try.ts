import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { emptyBody } from "../support/bodies.ts";

export const errorTry: Mutator<SyntaxKind.TryStatement> = {
  name: "error/try",
  description: "Empties the body of a `try`.",
  kinds: [SyntaxKind.TryStatement],
  *mutate(node) {
    yield* emptyBody(node.getTryBlock());
  },
};
