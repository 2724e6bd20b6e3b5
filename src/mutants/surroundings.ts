// The parts of the code around a mutant that go into its checksum.
import { ts } from "ts-morph";
import { isInStatementList } from "../../mutators/support/syntax.ts";
import { functionName } from "./names.ts";
import type { Span } from "./tokens.ts";

/** The statement, member, property, attribute or case that a node is part of. */
export function unitOf(node: ts.Node): ts.Node {
  const isUnit = (each: ts.Node): boolean =>
    isInStatementList(each) ||
    ts.isClassElement(each) ||
    ts.isObjectLiteralElement(each) ||
    ts.isEnumMember(each) ||
    ts.isCaseOrDefaultClause(each);
  return ts.findAncestor(node, isUnit) ?? node;
}

/** The nearest named function around a node, or else its top-level statement. */
export function scopeOf(node: ts.Node): ts.Node {
  const isScope = (each: ts.Node): boolean =>
    !each.parent?.parent || (ts.isFunctionLike(each) && functionName(each) !== undefined);
  return ts.findAncestor(node, isScope) ?? node;
}

/** What decides whether a node runs: the nearest condition, case or loop head above it in its function. */
export function guardOf(node: ts.Node): (Span & { role: string }) | undefined {
  for (let child = node; child.parent && !ts.isFunctionLike(child); child = child.parent) {
    const { parent } = child;
    if (ts.isIfStatement(parent) && child !== parent.expression) {
      const role = child === parent.thenStatement ? "if" : "else";
      return { role, start: parent.expression.pos, end: parent.expression.end };
    }
    if (ts.isCaseOrDefaultClause(parent) && child.pos >= parent.statements.pos) {
      return { role: "case", start: parent.pos, end: parent.statements.pos };
    }
    if (ts.isIterationStatement(parent, false) && child === parent.statement) {
      return { role: "loop", start: parent.pos, end: child.pos };
    }
    if (ts.isCatchClause(parent)) return { role: "catch", start: parent.pos, end: parent.block.pos };
  }
  return undefined;
}
