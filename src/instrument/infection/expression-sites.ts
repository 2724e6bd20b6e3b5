// Finds an expression around an edit whose value can be worked out with the edit and without it.
import { ts } from "ts-morph";
import { isAssignment, isWrapper, nodeAround, unwrap, wrapped } from "../../../mutators/support/syntax.ts";
import { type Edit, editedText, parseElements } from "./edited.ts";
import { codeOf, convert, type Converted, inputsOf, type IsInput, type SourceTerm } from "./terms.ts";

export interface ExpressionSite {
  node: ts.Node;
  original: Converted;
  mutant: SourceTerm;
  /** The node as the edit leaves it, in a tree of its own, and the `first` in that. */
  edited: { node: ts.Node; first?: ts.Node };
}

/** Each mutant puts a copy of its expression into the probed text. */
const longestSite = 600;

const isOperation = (node: ts.Node): boolean =>
  ts.isBinaryExpression(node) ||
  ts.isConditionalExpression(node) ||
  ts.isPrefixUnaryExpression(node) ||
  ts.isTypeOfExpression(node);

const operatorOf = (node: ts.Node): string =>
  ts.isBinaryExpression(node) ? node.operatorToken.getText() : "";

/** Whether the program asks only if an expression is truthy. */
export function isCondition(expression: ts.Node): boolean {
  const node = wrapped(expression);
  const { parent } = node;
  if (ts.isConditionalExpression(parent)) return parent.condition === node || isCondition(parent);
  if (ts.isForStatement(parent)) return parent.condition === node;
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === ts.SyntaxKind.ExclamationToken;
  if (["&&", "||"].includes(operatorOf(parent))) return isCondition(parent);
  return ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent);
}

/** Whether only the value is used. A name or a property may also be called, assigned to, or go on as a chain. */
function isValue(expression: ts.Node): boolean {
  const node = wrapped(expression);
  const { parent } = node;
  if (ts.isCallExpression(parent)) return parent.expression !== node;
  if (isAssignment(parent)) return parent.right === node;
  if (ts.isVariableDeclaration(parent)) return parent.initializer === node;
  const isOperator = isOperation(unwrap(node));
  if (ts.isTaggedTemplateExpression(parent) || ts.isDeleteExpression(parent)) return false;
  return (
    isOperator ||
    isCondition(node) ||
    ts.isBinaryExpression(parent) ||
    ts.isConditionalExpression(parent) ||
    ts.isReturnStatement(parent) ||
    ts.isArrowFunction(parent) ||
    ts.isTemplateSpan(parent) ||
    ts.isJsxExpression(parent)
  );
}

/** The expressions that hold a node and might be terms, outermost first. */
function enclosing(node: ts.Node): ts.Node[] {
  const isPart = ts.isExpression(node) || ts.isBinaryExpression(node.parent ?? node);
  if (!isPart || ts.isFunctionLike(node) || node.getWidth() > longestSite) return [];
  return [...enclosing(node.parent), node];
}

/** The expression within which a change of precedence could move an operand. */
function contextOf(node: ts.Node): ts.Node {
  const { parent } = node;
  const binds =
    ts.isExpression(parent) &&
    !ts.isParenthesizedExpression(parent) &&
    !ts.isArrayLiteralExpression(parent) &&
    !ts.isArrowFunction(parent) &&
    !ts.isJsxExpression(parent) &&
    !((ts.isCallExpression(parent) || ts.isNewExpression(parent)) && parent.expression !== node);
  return binds ? contextOf(parent) : node;
}

/** The node as the edit leaves it. Undefined if its text is then no longer one operand of the same operator. */
export function editedNode(node: ts.Node, edit: Edit): ts.Node | undefined {
  const context = contextOf(node);
  const [parsed, another] = parseElements(editedText(context, edit), node) ?? [];
  if (!parsed || another) return undefined;
  const start = node.getStart() - context.getStart() + 1;
  const end = start + editedText(node, edit).length;
  const found = nodeAround(parsed, { start, end });
  return found.getStart() === start && found.end === end ? found : undefined;
}

const textOf = (node: ts.Node | undefined): string | undefined => node && unwrap(node).getText();

function siteAt(node: ts.Node, edit: Edit, isInput: IsInput): ExpressionSite | undefined {
  const original = isValue(node) ? convert(node, isInput) : undefined;
  const inputs = new Set(original && inputsOf(original.term));
  // Without an input, it differs from its mutant each time that it is reached.
  if (!original || (inputs.size === 0 && !original.first)) return undefined;
  const edited = editedNode(node, edit);
  const isKnown = (each: ts.Node): boolean => inputs.has(codeOf(each));
  const mutant = edited && convert(edited, isKnown);
  if (!edited || !mutant || textOf(mutant.first) !== textOf(original.first)) return undefined;
  return { node, original, mutant: mutant.term, edited: { node: edited, first: mutant.first } };
}

/** The widest expression is best, since a difference in a part of it may not change the whole. */
export function expressionSite(
  file: ts.SourceFile,
  edit: Edit,
  isInput: IsInput,
): ExpressionSite | undefined {
  for (const node of enclosing(nodeAround(file, edit))) {
    const site = isWrapper(node) && isWrapper(node.parent) ? undefined : siteAt(node, edit, isInput);
    if (site) return site;
  }
  return undefined;
}
