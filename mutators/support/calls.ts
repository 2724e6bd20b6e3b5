import { type CallExpression, ts } from "ts-morph";
import { type Edit, replace } from "../../src/model/mutator.ts";
import { keepOnly } from "./expressions.ts";
import { dottedName, unwrap } from "./syntax.ts";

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

/** The `b` of `b()` and of `a.b()`. */
export function calledName(node: ts.Node): string {
  return ts.isCallExpression(node) ? dottedName(node.expression).replace(/.*\./, "") : "";
}

/** The names along `a.b().c()`, from its start. */
export function chainOf(expression: ts.Node): string[] {
  const node = unwrap(expression);
  if (ts.isCallExpression(node)) return chainOf(node.expression);
  return ts.isPropertyAccessExpression(node)
    ? [...chainOf(node.expression), node.name.text]
    : [dottedName(node)];
}

/** `a.b()` becomes `a`. Where the call is a statement of its own, statement/remove drops it. */
export function* dropLink(call: CallExpression): Iterable<Edit> {
  const receiver = methodOf(call)?.expression;
  if (!receiver || receiver.kind === ts.SyntaxKind.SuperKeyword) return;
  if (!ts.isExpressionStatement(call.compilerNode.parent) || ts.isCallExpression(receiver))
    yield keepOnly(call, receiver);
}
