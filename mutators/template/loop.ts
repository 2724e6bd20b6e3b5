import { SyntaxKind } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { LIST_CALL, markedBy } from "../support/templates.ts";

export const templateLoop: Mutator<SyntaxKind.CallExpression> = {
  name: "template/loop",
  description: "Empties the list of a loop in a template.",
  kinds: [SyntaxKind.CallExpression],
  *mutate(node) {
    const list = markedBy(LIST_CALL, node);
    if (list) yield replace(list, "[]");
  },
};
