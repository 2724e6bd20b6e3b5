// Where to put the probe that tells whether a test reaches a mutant. The rule: whenever the edit could change what
// the program does, its probe has been hit in the unedited program.
import { ts } from "ts-morph";
import { isDirective, nodeAround } from "../../mutators/support/syntax.ts";
import type { Span } from "../mutants/tokens.ts";
import { around, type Insertion } from "./splice.ts";

/** `statement` goes in a list of statements, `body` before a body without braces, `expression` around one. */
export type ProbeSite = { kind: "statement" | "body"; start: number } | ({ kind: "expression" } & Span);

function statementsOf(node: ts.Node): readonly ts.Statement[] | undefined {
  const hasList =
    ts.isBlock(node) || ts.isSourceFile(node) || ts.isModuleBlock(node) || ts.isCaseClause(node);
  return hasList || ts.isDefaultClause(node) ? node.statements : undefined;
}

function startOf(list: ts.Node): ProbeSite {
  const first = statementsOf(list)?.find((statement) => !isDirective(statement));
  if (first) return { kind: "statement", start: first.getStart() };
  const last = statementsOf(list)?.at(-1);
  return { kind: "statement", start: last?.end ?? (ts.isBlock(list) ? list.getStart() + 1 : list.end) };
}

/** Whether the span holds a declaration that takes effect even when the span does not run. */
export function hoists(node: ts.Node, span: Span): boolean {
  return !!node.forEachChild(function visit(child): boolean | undefined {
    if (child.end <= span.start || child.pos >= span.end) return undefined;
    const isVar = ts.isVariableDeclarationList(child) && !(child.flags & ts.NodeFlags.BlockScoped);
    if (isVar || ts.isFunctionDeclaration(child)) return true;
    return ts.isFunctionLike(child) ? undefined : child.forEachChild(visit);
  });
}

/** An expression that may not run though its parent does. */
function isConditional(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isArrowFunction(parent)) return parent.body === node;
  if (ts.isConditionalExpression(parent)) return parent.whenTrue === node || parent.whenFalse === node;
  const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken } = ts.SyntaxKind;
  return (
    ts.isBinaryExpression(parent) &&
    parent.right === node &&
    [AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken].includes(parent.operatorToken.kind)
  );
}

/**
 * A default runs before the body of its function, and may throw. Any other edit among the parameters counts as reached
 * where the function is made. So does a default that is a function or a class, whose name a probe would take away.
 */
function isDefault(node: ts.Node): boolean {
  const { parent } = node;
  if (!(ts.isParameter(parent) || ts.isBindingElement(parent)) || parent.initializer !== node) return false;
  let value = node;
  while (
    ts.isParenthesizedExpression(value) ||
    ts.isAssertionExpression(value) ||
    ts.isSatisfiesExpression(value)
  )
    value = value.expression;
  return !ts.isFunctionLike(value) && !ts.isClassExpression(value);
}

function isBareBody(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isIfStatement(parent)) return parent.expression !== node;
  return ts.isIterationStatement(parent, false) && parent.statement === node;
}

function siteAt(node: ts.Node, span: Span): ProbeSite | undefined {
  const statements = statementsOf(node);
  if (statements) {
    const first = statements.find((statement) => statement.end > span.start);
    if (!first || ts.isFunctionDeclaration(first) || isDirective(first)) {
      // A clause's expression is evaluated without its statements.
      return ts.isCaseClause(node) ? undefined : startOf(node);
    }
    const inClauseHead = ts.isCaseClause(node) && span.start < node.expression.end;
    return inClauseHead ? undefined : { kind: "statement", start: first.getStart() };
  }
  if (isConditional(node) || isDefault(node))
    return { kind: "expression", start: node.getStart(), end: node.end };
  if (isBareBody(node)) return { kind: "body", start: node.getStart() };
  return undefined;
}

export function probeSite(file: ts.SourceFile, span: Span): ProbeSite {
  let node = nodeAround(file, span);
  if (
    hoists(ts.isStatement(node) && !ts.isBlock(node) ? node.parent : node, span) &&
    !ts.isFunctionLike(node)
  ) {
    const isScope = (each: ts.Node): boolean => ts.isBlock(each) && ts.isFunctionLike(each.parent);
    return startOf(ts.findAncestor(node, isScope) ?? file);
  }
  // An enum's members must stay constant expressions.
  node = ts.findAncestor(node, ts.isEnumDeclaration) ?? node;
  for (; ; node = node.parent) {
    const site = siteAt(node, span);
    if (site) return site;
  }
}

/** `hit` is an expression whose value is falsy. */
export function probeInsertions(site: ProbeSite, hit: string): Insertion[] {
  switch (site.kind) {
    case "statement":
      return [{ at: site.start, text: `;${hit};`, rank: 1 }];
    case "body":
      return [{ at: site.start, text: `if(${hit}){}else `, rank: 1 }];
    case "expression":
      return around(site, "probe", `(${hit},`, ")");
  }
}
