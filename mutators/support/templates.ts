// Mutators meet a template as TypeScript (src/mutants/templates/stand-in.ts), in which these calls mark its parts.
import type { CallExpression, Node } from "ts-morph";

export const LIST_CALL = "mutest$list";
export const HANDLER_CALL = "mutest$handler";

/** The expression that a call marks, if it is a call of `name`. */
export function markedBy(name: string, call: CallExpression): Node | undefined {
  const { expression, arguments: all } = call.compilerNode;
  const isMarked = all.length === 1 && "text" in expression && expression.text === name;
  return isMarked ? call.getArguments()[0] : undefined;
}
