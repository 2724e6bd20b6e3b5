import { type CallExpression, ts } from "ts-morph";
import { type Edit, replace } from "../../src/model/mutator.ts";

/** The `a.b` of `a.b()`. */
export function methodOf(call: CallExpression): ts.PropertyAccessExpression | undefined {
  const { expression } = call.compilerNode;
  return ts.isPropertyAccessExpression(expression) ? expression : undefined;
}

/** Calls another method of the same object, by a table of names. */
export function* swapMethod(call: CallExpression, swaps: ReadonlyMap<string, string>): Iterable<Edit> {
  const name = methodOf(call)?.name;
  const other = name && swaps.get(name.text);
  if (!other) return;
  const text = call.getSourceFile().getFullText();
  yield replace(
    call,
    text.slice(call.getStart(), name.getStart()) + other + text.slice(name.end, call.getEnd()),
  );
}
