import { ts } from "ts-morph";
import { isAssignment } from "../../../mutators/support/syntax.ts";

/** Whether an expression assigns, increments, deletes, awaits or yields. */
export function changesState(node: ts.Node): boolean {
  return contains(
    node,
    (each) =>
      isAssignment(each) ||
      ts.isAwaitExpression(each) ||
      ts.isYieldExpression(each) ||
      ts.isDeleteExpression(each) ||
      ts.isPostfixUnaryExpression(each) ||
      (ts.isPrefixUnaryExpression(each) && /^(\+\+|--)/.test(each.getText())),
  );
}

/** Whether an expression does more than read. In `if (!save()) warn()`, the condition does the work. */
export function mayAct(node: ts.Node): boolean {
  const isCall = (each: ts.Node): boolean =>
    ts.isCallOrNewExpression(each) || ts.isTaggedTemplateExpression(each);
  return contains(node, isCall) || changesState(node);
}

export function contains(node: ts.Node, test: (node: ts.Node) => boolean): boolean {
  return test(node) || (node.forEachChild((child) => contains(child, test)) ?? false);
}
