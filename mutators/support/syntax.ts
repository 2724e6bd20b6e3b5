import { ts } from "ts-morph";

type Wrapper =
  | ts.ParenthesizedExpression
  | ts.AssertionExpression
  | ts.SatisfiesExpression
  | ts.NonNullExpression;

/** Parentheses and type assertions, which leave a value as it is. */
export function isWrapper(node: ts.Node): node is Wrapper {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  );
}

export function unwrap(node: ts.Node): ts.Node {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

/** The node with all the wrappers around it. */
export function wrapped(node: ts.Node): ts.Node {
  return node.parent && isWrapper(node.parent) ? wrapped(node.parent) : node;
}

export function isAssignment(node: ts.Node): node is ts.AssignmentExpression<ts.AssignmentOperatorToken> {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

/** `a.b.c` for a chain of names, however it is spaced or wrapped. A part that is no name is `?`. */
export function dottedName(expression: ts.Node): string {
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) return node.text;
  if (node.kind === ts.SyntaxKind.ThisKeyword) return "this";
  if (ts.isMetaProperty(node)) return `${ts.tokenToString(node.keywordToken)}.${node.name.text}`;
  return ts.isPropertyAccessExpression(node) ? `${dottedName(node.expression)}.${node.name.text}` : "?";
}

export function isDirective(node: ts.Node): boolean {
  return ts.isExpressionStatement(node) && ts.isStringLiteral(node.expression);
}

export function isInStatementList(node: ts.Node): boolean {
  return node.parent !== undefined && "statements" in node.parent;
}

/** The smallest node that holds the span, searched for from a node nearby. */
export function nodeAround(near: ts.Node, span: { start: number; end: number }): ts.Node {
  const holds = (node: ts.Node): boolean => span.end <= node.end && node.getStart() <= span.start;
  let node = ts.findAncestor(near, holds) ?? near.getSourceFile();
  for (;;) {
    const child: ts.Node | undefined = node.forEachChild((each) => (holds(each) ? each : undefined));
    if (!child) return node;
    node = child;
  }
}

/** `{" "}`, which formatters add and remove as they wrap lines. */
export function isJsxSpace(node: ts.Node): boolean {
  return (
    ts.isJsxExpression(node) &&
    !!node.expression &&
    ts.isStringLiteral(node.expression) &&
    node.expression.text === " "
  );
}

/** The `"a"` of `{ "a": 1 }` is a name, not a value. */
export function isLiteralName(node: ts.Node): boolean {
  if (!ts.isLiteralExpression(node)) return false;
  const { name, propertyName } = node.parent as Partial<ts.BindingElement>;
  return (name as ts.Node | undefined) === node || propertyName === node;
}
