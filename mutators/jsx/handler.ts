import { Node, SyntaxKind, ts } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { unwrap } from "../support/syntax.ts";

export const jsxHandler: Mutator<SyntaxKind.JsxAttribute> = {
  name: "jsx/handler",
  description: "Disconnects an event handler that is passed by name.",
  kinds: [SyntaxKind.JsxAttribute],
  *mutate(node) {
    const value = node.getInitializer();
    const handler = Node.isJsxExpression(value) ? value.getExpression() : undefined;
    // One that is written in place is emptied by function/body.
    if (
      handler &&
      /^on[A-Z]/.test(node.getNameNode().getText()) &&
      !ts.isFunctionLike(unwrap(handler.compilerNode))
    )
      yield replace(handler, "() => {}");
  },
};
