import { ts } from "ts-morph";
import { dottedName, unwrap, wrapped } from "../../../mutators/support/syntax.ts";
import type { Candidate } from "../candidates.ts";
import type { NoiseFilter } from "./filter.ts";

type Rule = (node: ts.Node) => string | undefined;

/** By mutator, since each rule rests on knowing the edit. */
const RULES = new Map<string, Rule>([
  ["arithmetic/operator", neutralOperand],
  ["arithmetic/assignment", neutralOperand],
  ["arithmetic/bitwise", neutralOperand],
  ["expression/comparison", lengthAgainstZero],
  ["branch/fallthrough", lastBreak],
  ["branch/if", lastJump],
  ["branch/else", lastJump],
  ["function/body", lastJump],
  ["async/await", returnedAwait],
  ["literal/array", constantDependency],
]);

export const equivalent: NoiseFilter = {
  name: "equivalent",
  open:
    () =>
    ({ mutator, node }: Candidate) =>
      RULES.get(mutator)?.(node),
};

function neutralOperand(node: ts.Node): string | undefined {
  if (!ts.isBinaryExpression(node)) return undefined;
  const operation = `${node.operatorToken.getText().replace("=", "")} ${numberOf(node.right)}`;
  return ["* 1", "/ 1", "** 1", "<< 0", ">> 0"].includes(operation)
    ? "Both operators leave the value as it is"
    : undefined;
}

function lengthAgainstZero(node: ts.Node): string | undefined {
  if (!ts.isBinaryExpression(node)) return undefined;
  const operator = node.operatorToken.getText();
  const isTwin =
    (isLength(node.left) && numberOf(node.right) === "0" && [">", "<="].includes(operator)) ||
    (isLength(node.right) && numberOf(node.left) === "0" && ["<", ">="].includes(operator));
  return isTwin
    ? "A length is never below 0, so this only repeats the mutant that forces the condition"
    : undefined;
}

function lastBreak(node: ts.Node): string | undefined {
  const clause = ts.findAncestor(node, ts.isCaseOrDefaultClause);
  if (!clause || clause.parent.clauses.at(-1) !== clause) return undefined;
  return endOf(node) === clause ? "The last break of a switch changes nothing" : undefined;
}

/** A body that only jumps to where the code would go next anyway. */
function lastJump(body: ts.Node): string | undefined {
  const jump = ts.isBlock(body) && body.statements.length === 1 ? body.statements[0]! : body;
  const isIdle =
    (ts.isReturnStatement(jump) && !jump.expression && ts.isFunctionLike(endOf(jump))) ||
    (ts.isContinueStatement(jump) && !jump.label && ts.isIterationStatement(endOf(jump), false));
  return isIdle ? "Nothing follows this jump, so it changes nothing" : undefined;
}

/** The outermost construct that ends as soon as the statement does. */
function endOf(statement: ts.Node): ts.Node {
  const { parent } = statement;
  if (ts.isIfStatement(parent)) return endOf(parent);
  if (!ts.isBlock(parent) && !ts.isCaseOrDefaultClause(parent)) return parent;
  if (parent.statements.at(-1) !== statement) return statement.getSourceFile();
  return ts.isBlock(parent) ? endOf(parent) : parent;
}

function returnedAwait(node: ts.Node): string | undefined {
  const { parent } = wrapped(node);
  if (!ts.isReturnStatement(parent) && !ts.isArrowFunction(parent)) return undefined;
  const limit = ts.findAncestor(parent, (each) => ts.isFunctionLike(each) || cleansUp(each));
  return limit && ts.isFunctionLike(limit) ? "A returned promise is awaited anyway" : undefined;
}

/** Whether leaving the node early runs code, which then would not wait for the promise. */
function cleansUp(node: ts.Node): boolean {
  const isUsing = (each: ts.Node): boolean =>
    ts.isVariableStatement(each) && (each.declarationList.flags & ts.NodeFlags.Using) !== 0;
  return (
    ts.isTryStatement(node) ||
    ts.isIterationStatement(node, false) ||
    (ts.isBlock(node) && node.statements.some(isUsing))
  );
}

function constantDependency(node: ts.Node): string | undefined {
  const { parent } = node;
  if (!ts.isArrayLiteralExpression(node) || node.elements.length > 0 || !ts.isCallExpression(parent))
    return undefined;
  const isHook = /^(React\.)?use(Effect|LayoutEffect|Memo|Callback)$/.test(dottedName(parent.expression));
  return isHook && parent.arguments[1] === node
    ? "A constant dependency never makes a hook run again"
    : undefined;
}

function numberOf(expression: ts.Node): string | undefined {
  const node = unwrap(expression);
  return ts.isNumericLiteral(node) ? node.text : undefined;
}

function isLength(expression: ts.Node): boolean {
  const node = unwrap(expression);
  return ts.isPropertyAccessExpression(node) && node.name.text === "length" && !ts.isOptionalChain(node);
}
