// What a loop's guard reads to tell whether the loop is getting anywhere.
import { ts } from "ts-morph";
import type { Span } from "../mutants/tokens.ts";

export interface Progress {
  /** The two sides of each comparison that may end it. An undefined side is zero. */
  comparisons: [Span, Span | undefined][];
  /** The text of whatever else it assigns to. Undefined when it may make progress that no guard can read. */
  variables?: string[];
}

const Kind = ts.SyntaxKind;
const comparing = /^([<>]=?|[=!]==?)$/;
const calculating = /^([-+*/%&|^]|\*\*|<<|>>>?)$/;
const maxComparisons = 8;

/** Whether evaluating it once more changes nothing. */
function isPure(node: ts.Node): boolean {
  if (ts.isIdentifier(node) || ts.isNumericLiteral(node) || ts.isBigIntLiteral(node)) return true;
  if (
    ts.isPropertyAccessExpression(node) ||
    ts.isParenthesizedExpression(node) ||
    ts.isNonNullExpression(node)
  ) {
    return isPure(node.expression);
  }
  if (ts.isElementAccessExpression(node)) return isPure(node.expression) && isPure(node.argumentExpression);
  if (ts.isPrefixUnaryExpression(node)) return node.operator === Kind.MinusToken && isPure(node.operand);
  if (ts.isBinaryExpression(node)) {
    return calculating.test(node.operatorToken.getText()) && isPure(node.left) && isPure(node.right);
  }
  if (ts.isCallExpression(node))
    return /^Math\.(?!random)\w+$/.test(node.expression.getText()) && node.arguments.every(isPure);
  return node.kind === Kind.ThisKeyword;
}

function sideOf(node: ts.Node): Span | undefined {
  const counts =
    (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
    /^(\+\+|--)|(\+\+|--)$/.test(node.getText());
  const side = counts ? node.operand : node;
  return isPure(side) && !side.getText().includes("\n")
    ? { start: side.getStart(), end: side.end }
    : undefined;
}

/** What `this.hasMore()` returns, when that method is one `return` statement. */
function returnedBy(call: ts.Node): ts.Node | undefined {
  if (!ts.isCallExpression(call) || call.arguments.length > 0) return undefined;
  const method = ts
    .findAncestor(call, ts.isClassLike)
    ?.members.filter(ts.isMethodDeclaration)
    .find(({ name }) => call.expression.getText() === `this.${name.getText()}`);
  const [only, ...more] = method?.body?.statements ?? [];
  return only && more.length === 0 && ts.isReturnStatement(only) ? only.expression : undefined;
}

function comparisonsIn(condition: ts.Node, followCalls = true): Progress["comparisons"] {
  const within = (part: ts.Node): Progress["comparisons"] => comparisonsIn(part, followCalls);
  const returned = followCalls && returnedBy(condition);
  if (returned) return comparisonsIn(returned, false);
  if (ts.isParenthesizedExpression(condition)) return within(condition.expression);
  if (ts.isPrefixUnaryExpression(condition) && condition.operator === Kind.ExclamationToken) {
    return within(condition.operand);
  }
  if (ts.isBinaryExpression(condition)) {
    const { left, right, operatorToken } = condition;
    if (/^(&&|\|\|)$/.test(operatorToken.getText())) return [left, right].flatMap(within);
    if (comparing.test(operatorToken.getText())) {
      const [one, other] = [sideOf(left), sideOf(right)];
      return one && other ? [[one, other]] : [];
    }
  }
  const alone = sideOf(condition);
  return alone ? [[alone, undefined]] : [];
}

/** The loop's own condition, and those of the `if`s in it that lead straight out. */
function exitsOf(loop: ts.IterationStatement): ts.Node[] {
  if (ts.isForOfStatement(loop)) return [];
  const own = ts.isForStatement(loop) ? loop.condition : (loop as ts.WhileStatement).expression;
  const leaves = (node: ts.Node): boolean =>
    ts.isBlock(node)
      ? node.statements.some(leaves)
      : ts.isBreakStatement(node) || ts.isReturnStatement(node) || ts.isThrowStatement(node);
  const exits: ts.Node[] = own ? [own] : [];
  (function visit(node: ts.Node): void {
    if (ts.isIfStatement(node) && leaves(node.thenStatement)) exits.push(node.expression);
    if (!ts.isFunctionLike(node)) node.forEachChild(visit);
  })(loop.statement);
  return exits;
}

function assignedBy(node: ts.Node): ts.Node | undefined {
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    return node.operator === Kind.PlusPlusToken || node.operator === Kind.MinusMinusToken
      ? node.operand
      : undefined;
  }
  if (!ts.isBinaryExpression(node)) return undefined;
  const { kind } = node.operatorToken;
  return kind >= Kind.FirstAssignment && kind <= Kind.LastAssignment ? node.left : undefined;
}

function descendantsOf(root: ts.Node): ts.Node[] {
  const found = [root];
  for (const node of found) node.forEachChild((child) => void found.push(child));
  return found;
}

/** A call in the condition may lead anywhere, as `reader.next()` does, unless it only looks at what the guard reads. */
function hidesProgress(condition: ts.Node, read: Set<string>): boolean {
  if (returnedBy(condition)) return comparisonsIn(condition).length === 0;
  return descendantsOf(condition).some((node) => {
    if (ts.isBinaryExpression(node) && /^[<>]=?$/.test(node.operatorToken.getText()))
      return comparisonsIn(node).length === 0;
    if (!ts.isCallExpression(node) || isPure(node)) return ts.isAwaitExpression(node);
    return !node.arguments.flatMap(descendantsOf).some((part) => read.has(part.getText()));
  });
}

export function progressOf(loop: ts.IterationStatement): Progress {
  const exits = exitsOf(loop);
  const comparisons = exits.flatMap((exit) => comparisonsIn(exit)).slice(0, maxComparisons);
  const { text } = loop.getSourceFile();
  const compared = new Set(
    comparisons.flat().flatMap((side) => (side ? text.slice(side.start, side.end) : [])),
  );
  const targets = descendantsOf(loop).flatMap((node) => assignedBy(node) ?? []);
  const variables = new Set(targets.map((target) => target.getText()).filter((each) => !compared.has(each)));
  const condition = exits.find(({ parent }) => parent === loop);
  const isHidden = !targets.every(sideOf) || (condition && hidesProgress(condition, compared));
  return { comparisons, variables: isHidden ? undefined : [...variables] };
}
