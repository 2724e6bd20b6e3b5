import { SyntaxKind } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";

export const literalBoolean: Mutator<SyntaxKind.TrueKeyword | SyntaxKind.FalseKeyword> = {
  name: "literal/boolean",
  description: "Swaps true and false.",
  kinds: [SyntaxKind.TrueKeyword, SyntaxKind.FalseKeyword],
  *mutate(node) {
    yield replace(node, node.getKind() === SyntaxKind.TrueKeyword ? "false" : "true");
  },
};
