import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { removeStatement } from "../support/bodies.ts";

export const errorThrow: Mutator<SyntaxKind.ThrowStatement> = {
  name: "error/throw",
  description: "Removes a `throw`.",
  kinds: [SyntaxKind.ThrowStatement],
  *mutate(node) {
    yield removeStatement(node);
  },
};
