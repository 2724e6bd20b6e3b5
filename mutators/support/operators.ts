import { type BinaryExpression, ts } from "ts-morph";
import { type Edit, replace } from "../../src/model/mutator.ts";
import { keepApart } from "./fit.ts";

const LOOSEST_FIRST = [
  "?? ||",
  "&&",
  "|",
  "^",
  "&",
  "== != === !==",
  "< <= > >= in instanceof as",
  "<< >> >>>",
  "+ -",
  "* / %",
  "**",
];
const PRECEDENCE = new Map(
  LOOSEST_FIRST.flatMap((row, rank) => row.split(" ").map((operator) => [operator, rank])),
);

export function operatorOf(node: ts.Node): string | undefined {
  if (ts.isAsExpression(node) || ts.isSatisfiesExpression(node)) return "as";
  return ts.isBinaryExpression(node) ? ts.tokenToString(node.operatorToken.kind) : undefined;
}

/** Swaps the operator by the table, with the parentheses that keep every operand where it was. */
export function* swapOperator(expression: BinaryExpression, swaps: Record<string, string>): Iterable<Edit> {
  const node = expression.compilerNode;
  const operator = swaps[operatorOf(node)!];
  if (!operator) return;
  const { left, right, operatorToken, parent } = node;
  const { text } = node.getSourceFile();
  const operand = (side: ts.Node): string =>
    parenthesize(side.getText(), needsParentheses(operatorOf(side), operator, side === right));

  const head = operand(left) + text.slice(left.end, operatorToken.getStart());
  const tail = text.slice(operatorToken.end, right.getStart()) + operand(right);
  const swapped = head + keepApart(head, operator) + operator + keepApart(operator, tail) + tail;
  const isRight = ts.isBinaryExpression(parent) && parent.right === node;
  const isEnclosed =
    needsParentheses(operator, operatorOf(parent), isRight) ||
    (operator === "<" && mayOpenTypeArguments(node));
  yield replace(expression, parenthesize(swapped, isEnclosed));
}

export function parenthesize(text: string, isNeeded: boolean): string {
  return isNeeded ? `(${text})` : text;
}

function needsParentheses(inner = "", outer = "", isRight: boolean): boolean {
  const [innerRank, outerRank] = [PRECEDENCE.get(inner), PRECEDENCE.get(outer)];
  if (innerRank === undefined || outerRank === undefined) return false;
  if (inner !== outer && [inner, outer].includes("??") && /&&|\|\|/.test(inner + outer)) return true;
  // The type at the end of `a as T` would take `<`, `|` or `&` as more of itself.
  if (inner === "as" && /^[<|&]$/.test(outer)) return true;
  return isRight ? innerRank <= outerRank : innerRank < outerRank;
}

/** In `f(a < b, c > (d))`, TypeScript reads a call of `a` with two type arguments. */
function mayOpenTypeArguments(node: ts.Node): boolean {
  const rest = node.getSourceFile().text.slice(node.end, Math.min(node.parent.end, node.end + 200));
  return /^\s*(,|[|&](?![|&]))[^]*[^=]>\s*[(`]/.test(rest);
}
