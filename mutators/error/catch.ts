import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { emptyBody } from "../support/bodies.ts";

export const errorCatch: Mutator<SyntaxKind.CatchClause> = {
  name: "error/catch",
  description: "Empties a `catch`, which then swallows the error.",
  kinds: [SyntaxKind.CatchClause],
  *mutate(node) {
    yield* emptyBody(node.getBlock());
  },
};
