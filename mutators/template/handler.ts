import { SyntaxKind, ts } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { unwrap } from "../support/syntax.ts";
import { HANDLER_CALL, markedBy } from "../support/templates.ts";

export const templateHandler: Mutator<SyntaxKind.CallExpression> = {
  name: "template/handler",
  description: "Disconnects an event handler in a template.",
  kinds: [SyntaxKind.CallExpression],
  *mutate(node) {
    const handler = markedBy(HANDLER_CALL, node);
    // A function that is written in place is emptied by function/body.
    if (handler && !ts.isFunctionLike(unwrap(handler.compilerNode))) yield replace(handler, "() => {}");
  },
};
