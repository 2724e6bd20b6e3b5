// The compiler narrows no types under `if (false)`, so a forced condition brings errors into code that cannot run.
import { ts } from "ts-morph";
import { fitEdit } from "../../../mutators/support/fit.ts";
import { nodeAround, wrapped } from "../../../mutators/support/syntax.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { Source } from "../../model/source.ts";
import { parseSource } from "../parse.ts";
import type { Span } from "../tokens.ts";
import type { CheckedEdit } from "./program.ts";

/** The constant that a mutant puts in, if that is all it does. */
export function forcedValue({ replacement }: Pick<Mutant, "replacement">): boolean | undefined {
  const text = replacement.trim();
  return text === "true" || text === "false" ? text === "true" : undefined;
}

/** The ways to check a mutant apart from the code that it makes unreachable. One that compiles is enough. */
export function withoutDeadCode(source: Source, mutant: Mutant): CheckedEdit[] {
  const value = forcedValue(mutant);
  if (value === undefined) return [];
  const { start, end, replacement } = mutant;
  const node = nodeAround(parseSource(source).compilerNode, mutant);
  if (node.getStart() !== start || node.end !== end) return [];
  const condition = wrapped(node);
  const unreachable = deadCode(condition, value).map(spanOf);
  if (unreachable.length === 0) return [];

  const edits: CheckedEdit[] = [{ start, end, replacement, unreachable }];
  const { parent } = condition;
  // The dead arm's type is part of the whole's, so `f(false ? text : "")` has its error outside that arm.
  if (ts.isConditionalExpression(parent)) {
    const text = `(${(value ? parent.whenTrue : parent.whenFalse).getText()})`;
    edits.push({ ...spanOf(parent), replacement: fitEdit({ ...spanOf(parent), text }, parent) });
  }
  return edits;
}

function spanOf(node: ts.Node): Span {
  return { start: node.getStart(), end: node.end };
}

function deadCode(condition: ts.Node, value: boolean): ts.Node[] {
  const { parent } = condition;
  if (ts.isConditionalExpression(parent) && parent.condition === condition)
    return [value ? parent.whenFalse : parent.whenTrue];
  if (ts.isWhileStatement(parent) && !value) return [parent.statement];
  if (ts.isForStatement(parent) && parent.condition === condition && !value)
    return [parent.incrementor ?? [], parent.statement].flat();
  if (!ts.isIfStatement(parent)) return [];
  const { thenStatement, elseStatement } = parent;
  const [taken, dead] = value ? [thenStatement, elseStatement] : [elseStatement, thenStatement];
  return [dead ?? [], taken && jumps(taken) ? cutOffBy(parent) : []].flat();
}

/** What can no longer run, now that this statement always jumps away. */
function cutOffBy(statement: ts.Statement): ts.Node[] {
  const { parent } = statement;
  if (ts.isIfStatement(parent)) {
    const other = statement === parent.thenStatement ? parent.elseStatement : parent.thenStatement;
    return other && jumps(other) ? cutOffBy(parent) : [];
  }
  if (!ts.isBlock(parent) && !ts.isCaseOrDefaultClause(parent) && !ts.isSourceFile(parent)) return [];
  // A function is hoisted, so the code above may still call it.
  const later = parent.statements.filter(
    (each) => each.pos >= statement.end && !ts.isFunctionDeclaration(each),
  );
  return ts.isBlock(parent) ? [...later, ...cutOffBy(parent)] : later;
}

/** Whether a statement plainly never runs on into the next. */
function jumps(statement: ts.Statement): boolean {
  if (ts.isBlock(statement)) return statement.statements.some(jumps);
  if (ts.isIfStatement(statement))
    return jumps(statement.thenStatement) && !!statement.elseStatement && jumps(statement.elseStatement);
  if (ts.isTryStatement(statement))
    return jumps(statement.tryBlock) && (!statement.catchClause || jumps(statement.catchClause.block));
  return (
    ts.isReturnStatement(statement) ||
    ts.isThrowStatement(statement) ||
    ts.isBreakOrContinueStatement(statement)
  );
}
