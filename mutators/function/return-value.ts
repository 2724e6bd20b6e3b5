import { Node } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { replaceFunctionBody } from "../support/bodies.ts";
import { FUNCTION_KINDS, type FunctionKind, isAsyncFunction } from "../support/functions.ts";
import { parenthesize } from "../support/operators.ts";
import { plainValue } from "../support/plain-value.ts";
import { unwrap } from "../support/syntax.ts";

export const functionReturnValue: Mutator<FunctionKind> = {
  name: "function/return-value",
  description: "Replaces the body of a function with a plain value of its declared return type.",
  kinds: FUNCTION_KINDS,
  *mutate(node) {
    const { type, asteriskToken } = node.compilerNode;
    const body = node.getBody();
    if (!type || !body || asteriskToken) return;
    const isAsync = isAsyncFunction(node.compilerNode);
    const result = onlyResult(body);
    for (const value of plainValue(type, isAsync)) {
      if (result && spelling(unwrap(result.compilerNode).getText()) === spelling(value)) continue;
      if (result) yield replace(result, parenthesize(value, result === body && value === "{}"));
      else if (Node.isBlock(body)) yield* replaceFunctionBody(body, `return ${value};`);
    }
  },
};

/** The expression of a body that does nothing but return it. */
function onlyResult(body: Node): Node | undefined {
  if (!Node.isBlock(body)) return body;
  const [first, second] = body.getStatements();
  const result = Node.isReturnStatement(first) && !second ? first.getExpression() : undefined;
  // Parentheses that a formatter added must not keep this from giving the same text as another mutator.
  return Node.isParenthesizedExpression(result) ? result.getExpression() : result;
}

function spelling(code: string): string {
  return code.replace(/['`]/g, '"').replace(/^([[{])\s+/, "$1");
}
