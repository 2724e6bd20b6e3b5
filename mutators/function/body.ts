import { Node, SyntaxKind } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { callsSuper, replaceFunctionBody } from "../support/bodies.ts";
import { FUNCTION_KINDS, type FunctionKind } from "../support/functions.ts";
import { unwrap } from "../support/syntax.ts";

export const functionBody: Mutator<
  FunctionKind | SyntaxKind.SetAccessor | SyntaxKind.Constructor | SyntaxKind.ClassStaticBlockDeclaration
> = {
  name: "function/body",
  description: "Empties the body of a function. Directives and a call of `super` stay.",
  kinds: [
    ...FUNCTION_KINDS,
    SyntaxKind.SetAccessor,
    SyntaxKind.Constructor,
    SyntaxKind.ClassStaticBlockDeclaration,
  ],
  *mutate(node) {
    const body = node.getBody();
    if (Node.isBlock(body)) yield* replaceFunctionBody(body, "");
    else if (
      body &&
      !/^(undefined|void\s+0)$/.test(unwrap(body.compilerNode).getText()) &&
      !callsSuper(body.compilerNode)
    )
      yield replace(body, "undefined");
  },
};
