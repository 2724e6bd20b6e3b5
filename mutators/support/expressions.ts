import { type BinaryExpression, type ConditionalExpression, type IfStatement, Node, ts } from "ts-morph";
import { type Edit, replace } from "../../src/model/mutator.ts";
import { operatorOf, parenthesize } from "./operators.ts";
import { isAssignment, unwrap, wrapped } from "./syntax.ts";

const COMPARISON = /^([=!]==?|[<>]=?|in|instanceof)$/;
const LOGICAL = /^(&&|\|\|)$/;

/** Puts a part of an expression in place of the whole. */
export function keepOnly(whole: Node, part: ts.Node): Edit {
  const text = part.getText();
  // At the start of a statement or of an arrow's body, these would begin a block or a declaration.
  return replace(whole, parenthesize(text, /^(\{|(async\s+)?function\b|class\b)/.test(text)));
}

/** Whether an expression is plainly a string, on which arithmetic only gives NaN. */
export function isText(expression: ts.Node): boolean {
  const node = unwrap(expression);
  if (!ts.isBinaryExpression(node)) return ts.isStringLiteral(node) || ts.isTemplateLiteral(node);
  return operatorOf(node) === "+" && (isText(node.right) || isText(node.left));
}

/** Whether an array or an object is a pattern, as in `[a, b] = pair`. */
export function isAssignedTo(node: ts.Node): boolean {
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  const isPart =
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent);
  return isPart && isAssignedTo(parent);
}

/** Forces the condition of an if or a ternary, or a comparison that is used as a value. */
export function* forceCondition(
  node: IfStatement | ConditionalExpression | BinaryExpression,
  value: boolean,
): Iterable<Edit> {
  if (Node.isBinaryExpression(node)) {
    if (isBoolean(node.compilerNode) && !isPartOfCondition(node.compilerNode))
      yield replace(node, String(value));
    return;
  }
  const condition = Node.isIfStatement(node) ? node.getExpression() : node.getCondition();
  if (unwrap(condition.compilerNode).getText() !== String(value)) yield replace(condition, String(value));
}

function isBoolean(expression: ts.Node): boolean {
  const node = unwrap(expression);
  if (ts.isPrefixUnaryExpression(node)) return node.operator === ts.SyntaxKind.ExclamationToken;
  if (!ts.isBinaryExpression(node)) return false;
  const operator = operatorOf(node)!;
  return (
    COMPARISON.test(operator) ||
    (LOGICAL.test(operator) && (isBoolean(node.right) || (isBoolean(node.left) && !isMarkup(node.right))))
  );
}

function isMarkup(expression: ts.Node): boolean {
  const node = unwrap(expression);
  return ts.isJsxElement(node) || ts.isJsxSelfClosingElement(node) || ts.isJsxFragment(node);
}

/** Such a part is forced with its whole, or by expression/remove or loop/condition. */
function isPartOfCondition(expression: ts.Node): boolean {
  const node = wrapped(expression);
  const { parent } = node;
  if (ts.isConditionalExpression(parent) || ts.isForStatement(parent)) return parent.condition === node;
  if (ts.isPrefixUnaryExpression(parent)) return isPartOfCondition(parent);
  return (
    ts.isIfStatement(parent) ||
    ts.isExpressionStatement(parent) ||
    ts.isIterationStatement(parent, false) ||
    LOGICAL.test(operatorOf(parent) ?? "")
  );
}
