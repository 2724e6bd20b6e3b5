// Text that makes each loop count its iterations, so that an endless one is caught in milliseconds.
import { ts } from "ts-morph";
import { applyMutant, type Mutant } from "../../../model/mutant.ts";
import type { Span } from "../../../mutants/tokens.ts";
import { operandsFrom } from "../../../worker/loop-watch.ts";
import { loopStride, probeGlobal } from "../../../worker/probe-target.ts";
import type { Insertion } from "./splice.ts";

type Edit = Pick<Mutant, "start" | "end" | "replacement">;

export interface Loop {
  id: number;
  /** Before its labels. */
  start: number;
  body: Span;
  /** The two sides of each comparison that may end it. An undefined side is zero. */
  comparisons: [Span, Span | undefined][];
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

function comparisonsIn(condition: ts.Node, followCalls = true): Loop["comparisons"] {
  const within = (part: ts.Node): Loop["comparisons"] => comparisonsIn(part, followCalls);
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

export function findLoops(file: ts.SourceFile, nextId: () => number): Loop[] {
  const loops: Loop[] = [];
  (function visit(node: ts.Node): void {
    if (ts.isIterationStatement(node, false) && !ts.isForInStatement(node)) {
      let outermost: ts.Node = node;
      while (ts.isLabeledStatement(outermost.parent) && outermost.parent.label.text !== "$")
        outermost = outermost.parent;
      loops.push({
        id: nextId(),
        start: outermost.getStart(),
        body: { start: node.statement.getStart(), end: node.statement.end },
        comparisons: exitsOf(node)
          .flatMap((exit) => comparisonsIn(exit))
          .slice(0, maxComparisons),
      });
    }
    node.forEachChild(visit);
  })(file);
  return loops;
}

/**
 * The counter lives in a one-pass loop around the real one, so that each pass of the real one starts from zero.
 * A loop that the edit cuts through gets no guard. The watchdog catches it instead.
 */
export function guardInsertions(loop: Loop, text: string, edit?: Edit): Insertion[] {
  const { id, start, body } = loop;
  if (edit && [start, body.start, body.end].some((at) => edit.start < at && at < edit.end)) return [];
  if (edit && edit.start <= start && edit.end >= body.end) return [];

  function print(side: Span | undefined): string {
    if (!side) return "0";
    const edited =
      edit && edit.start >= side.start && edit.end <= side.end && !edit.replacement.includes("\n");
    if (!edited) return text.slice(side.start, side.end);
    return applyMutant(text, edit).slice(
      side.start,
      side.end + edit.replacement.length - (edit.end - edit.start),
    );
  }

  const [count, operands] = [`__mutestN${id}`, "__mutestOperands"];
  const reads = loop.comparisons.map(
    ([left, right], index) =>
      `try{${operands}[${2 * index}]=(${print(left)});${operands}[${2 * index + 1}]=(${print(right)})}catch{}`,
  );
  const report =
    `const ${operands}=[];if(${count}>=${operandsFrom}){${reads.join("")}}` +
    `globalThis.${probeGlobal}?.mutestLoop(${id},${count},${operands})`;
  return [
    { at: start, text: `for(let ${count}=0;${count}>=0;${count}=-1)`, rank: 2 },
    { at: body.start, text: `{if(++${count}%${loopStride}===0){${report}}`, rank: 1 },
    { at: body.end, text: "}", rank: 0 },
  ];
}
