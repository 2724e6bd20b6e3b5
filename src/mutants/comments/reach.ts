import { ts } from "ts-morph";
import { nodeAround } from "../../../mutators/support/syntax.ts";
import { firstIndex } from "../positions.ts";
import type { Span, Token } from "../tokens.ts";

/** The next line of code after a comment's own, and the blank lines and comments before it. */
export function nextLine(comment: Token, tokens: Token[], text: string): Span {
  const start = endOfLine(text, comment.end);
  return { start, end: endOfLine(text, tokenFrom(tokens, start)?.start ?? start) };
}

export function nextLineOfMarkup(comment: Span, text: string): Span {
  const start = endOfLine(text, comment.end);
  return { start, end: endOfLine(text, start + /^(\s|<!--[^]*?-->)*/.exec(text.slice(start))![0].length) };
}

/** The function or class that starts after a comment, or else the function that the comment is in. */
export function nextFunction(comment: Token, tokens: Token[], tree: ts.SourceFile): Span | undefined {
  const token = tokenFrom(tokens, comment.end);
  if (!token) return undefined;
  let next = nodeAround(tree, token);
  while (next.parent?.parent && next.parent.getStart() >= comment.end) next = next.parent;

  const owner =
    next.getStart() >= comment.end && declaresFunction(next)
      ? next
      : ts.findAncestor(next, ts.isFunctionLike);
  return owner && { start: owner.getStart(), end: implementationOf(owner).end };
}

function declaresFunction(node: ts.Node): boolean {
  if (ts.isFunctionLike(node) || ts.isClassLike(node)) return true;
  const isControlFlow =
    ts.isStatement(node) &&
    !ts.isVariableStatement(node) &&
    !ts.isExportAssignment(node) &&
    !ts.isExpressionStatement(node);
  return !isControlFlow && (node.forEachChild(declaresFunction) ?? false);
}

/** A comment above a function's overloads is about the body that follows them. */
function implementationOf(node: ts.Node): ts.Node {
  const hasBody = (each: ts.Node): boolean => (each as ts.FunctionLikeDeclaration).body !== undefined;
  if (!ts.isFunctionLike(node) || hasBody(node)) return node;
  const name = node.name?.getText();
  const implementsIt = (each: ts.Node): boolean =>
    ts.isFunctionLike(each) && each.pos > node.pos && hasBody(each) && each.name?.getText() === name;
  return node.parent.forEachChild((each) => (implementsIt(each) ? each : undefined)) ?? node;
}

function tokenFrom(tokens: Token[], offset: number): Token | undefined {
  return tokens[firstIndex(tokens.length, (index) => tokens[index]!.start >= offset)];
}

function endOfLine(text: string, offset: number): number {
  const lineEnd = /[\r\n]|$/g;
  lineEnd.lastIndex = offset;
  return lineEnd.exec(text)?.index ?? text.length;
}
