// Finds the smallest expression or statement that can be chosen between its own text and a mutant's, at run time.

import { ts } from "ts-morph";
import {
  dottedName,
  isAssignment,
  isDirective,
  isInStatementList,
  nodeAround,
  unwrap,
  wrapped,
} from "../../mutators/support/syntax.ts";
import type { Source } from "../model/source.ts";
import type { Span } from "../mutants/tokens.ts";
import { memoizeWeakly } from "../util/collections.ts";
import { isComponent } from "../util/components.ts";
import type { Edit } from "./infection/edited.ts";
import { editedNode } from "./infection/expression-sites.ts";
import { readFromText } from "./load-effects.ts";

/** Each mutant puts a copy of its site into the text. */
const longestCopy = 20_000;

/** Calls that a compiler or a runner reads, and that must keep their shape for that. */
const compiledCalls = /^(require|import\.meta\.\w+|URL|(vi|jest)\.\w+|Component)$/;

/** The compilers of Vue and Svelte, and macros, give a meaning to the very shape of the code. */
export function isReadByCompiler({ file, text }: Source): boolean {
  return isComponent(file) || /\.svelte\.\w+$/.test(file) || /["'][^"'\n]*[./]macros?(\.js)?["']/.test(text);
}

function someNode(
  root: ts.Node,
  test: (node: ts.Node) => boolean,
  enter: (node: ts.Node) => boolean,
): boolean {
  return test(root) || (enter(root) && !!root.forEachChild((child) => someNode(child, test, enter)));
}

const signalCalls = /^(input|model|output|outputFromObservable|(view|content)Child(ren)?)(\.required)?$/;

/** Angular's compiler reads its decorators, the constants that those name, and the calls that declare inputs and queries. */
const readByAngular = memoizeWeakly((file: ts.SourceFile): Set<ts.Node> => {
  if (!file.text.includes("@angular/core")) return new Set();
  const members = file.statements.filter(ts.isClassDeclaration).flatMap((each) => [each, ...each.members]);
  const decorators = members.flatMap((each) => (ts.canHaveDecorators(each) && ts.getDecorators(each)) || []);
  const names = new Set(decorators.flatMap((each) => each.getText().split(/[^\w$]+/)));
  const constants = file.statements
    .filter(ts.isVariableStatement)
    .filter(({ declarationList }) =>
      declarationList.declarations.some(({ name }) => names.has(name.getText())),
    );
  const calls = members
    .flatMap((each) => (ts.isPropertyDeclaration(each) && each.initializer) || [])
    .filter((value) => ts.isCallExpression(value) && signalCalls.test(dottedName(value.expression)));
  return new Set([...decorators, ...constants, ...calls]);
});

/** Whether anything may be put around the node. */
export function canWrap(node: ts.Node): boolean {
  // An enum's members must stay constant expressions, and within `with` any name may be a getter.
  if (
    ts.findAncestor(
      node,
      (each) => ts.isEnumDeclaration(each) || ts.isWithStatement(each) || ts.isPartOfTypeNode(each),
    )
  )
    return false;
  const read = readByAngular(node.getSourceFile());
  if (
    read.size > 0 &&
    ts.findAncestor(node, (each) => (ts.isFunctionLike(each) && each !== node ? "quit" : read.has(each)))
  )
    return false;
  const compiled = ts.findAncestor(node.parent, (each) => {
    if (ts.isFunctionLike(each)) return "quit";
    // Node finds a CommonJS module's exports in its text.
    if (isAssignment(each)) return dottedName(each.left) === "module.exports";
    if (!ts.isCallExpression(each) && !ts.isNewExpression(each)) return false;
    return (
      each.expression.kind === ts.SyntaxKind.ImportKeyword || compiledCalls.test(dottedName(each.expression))
    );
  });
  // In `f(a < b, c > (d))`, TypeScript reads a call of `a` with two type arguments.
  const before = node.getSourceFile().text.slice(Math.max(0, node.pos - 2), node.pos);
  const followsGreater = /[^=]>$/.test(before) && ts.isExpression(node) && !isJsxChild(node);
  return !compiled && !followsGreater;
}

const takesName = (node: ts.Node): boolean =>
  ts.isFunctionLike(unwrap(node)) || ts.isClassExpression(unwrap(node));

function isAssignedTo(node: ts.Node): boolean {
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node;
  if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) return parent.initializer === node;
  const isInPattern =
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent);
  return isInPattern && isAssignedTo(parent);
}

export const isJsxChild = (node: ts.Node): boolean =>
  (ts.isJsxElement(node) || ts.isJsxSelfClosingElement(node) || ts.isJsxFragment(node)) &&
  (ts.isJsxElement(node.parent) || ts.isJsxFragment(node.parent) || ts.isJsxAttribute(node.parent));

/** Whether any expression with the same value could stand in its place. */
function isPlainValue(expression: ts.Node): boolean {
  if (isJsxChild(expression)) return true;
  const node = wrapped(expression);
  const { parent } = node;
  if (
    ts.isSpreadElement(node) ||
    ts.isOmittedExpression(node) ||
    ts.isPrivateIdentifier(node) ||
    isAssignedTo(node)
  )
    return false;
  const { expression: operand, initializer } = parent as { expression?: ts.Node; initializer?: ts.Node };
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) return operand !== node;
  if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) {
    if (operand !== node) return ts.isElementAccessExpression(parent);
    return !ts.isOptionalChain(parent) && !ts.isIdentifier(node) && node.kind !== ts.SyntaxKind.SuperKeyword;
  }
  if (ts.isPrefixUnaryExpression(parent))
    return (
      parent.operator !== ts.SyntaxKind.PlusPlusToken && parent.operator !== ts.SyntaxKind.MinusMinusToken
    );
  if (ts.isExpressionStatement(parent)) return !isDirective(parent);
  if (ts.isArrowFunction(parent)) return parent.body === node;
  if (ts.isForStatement(parent)) return parent.statement !== node;
  if (ts.isJsxAttribute(parent) || ts.isDeleteExpression(parent) || ts.isTypeOfExpression(parent))
    return false;
  if (ts.isDecorator(parent) || ts.isExpressionWithTypeArguments(parent)) return false;
  const isOperand = ts.isBinaryExpression(parent) || ts.isConditionalExpression(parent);
  return isOperand || ts.isArrayLiteralExpression(parent) || operand === node || initializer === node;
}

function fitsExpression(node: ts.Node, edit: Edit): boolean {
  if (!ts.isExpression(node) || !isPlainValue(node)) return false;
  const edited = editedNode(node, edit);
  if (!edited || ts.isSpreadElement(edited) || (isJsxChild(node) && !edited.getText().startsWith("<")))
    return false;
  const { parent } = wrapped(node);
  const isNameless =
    ts.isCallExpression(parent) || ts.isReturnStatement(parent) || ts.isJsxExpression(parent);
  return isNameless || (!takesName(node) && !takesName(edited));
}

/** Whether the statement makes a name that the code after it can use. */
const declares = (node: ts.Node): boolean =>
  ts.isVariableStatement(node) || ts.isDeclarationStatement(node) || ts.isLabeledStatement(node.parent);

/** The names of these belong to the whole function, whichever copy runs. */
function varsIn(root: ts.Node): string {
  const names: string[] = [];
  const note = (node: ts.Node): boolean => {
    if (
      ts.isVariableDeclaration(node) &&
      ts.isVariableDeclarationList(node.parent) &&
      !(node.parent.flags & ts.NodeFlags.BlockScoped)
    )
      names.push(node.name.getText());
    return false;
  };
  someNode(root, note, (node) => !ts.isFunctionLike(node));
  return names.join();
}

const isClause = (node: ts.Node): node is ts.CaseOrDefaultClause =>
  ts.isCaseClause(node) || ts.isDefaultClause(node);

/** What a switch goes around. Of a clause, that is its statements. */
export function spanOf(node: ts.Node): Span {
  return { start: isClause(node) ? node.statements.pos : node.getStart(), end: node.end };
}

/** The edit without a clause's colon, which it keeps. */
export function within<Each extends Edit>({ start }: Span, edit: Each): Each {
  const keepsColon = edit.start === start - 1 && edit.replacement.startsWith(":");
  return keepsColon ? { ...edit, start, replacement: edit.replacement.slice(1) } : edit;
}

function fitsStatement(node: ts.Node, whole: Edit): boolean {
  const { start, end } = spanOf(node);
  const edit = within({ start, end }, whole);
  if (
    isClause(node) &&
    (node.statements.length === 0 || node.statements.some(declares) || edit.start < start)
  )
    return false;
  if (!(ts.isStatement(node) || ts.isBlock(node) || isClause(node)) || declares(node) || isDirective(node))
    return false;
  if (ts.isBlock(node) && node.statements.some(isDirective)) return false;
  const { text: source } = node.getSourceFile();
  const text = `async function* f() {${source.slice(start, edit.start)}${edit.replacement}${source.slice(edit.end, end)}\n}`;
  const file = ts.createSourceFile(node.getSourceFile().fileName, text, ts.ScriptTarget.Latest, true);
  const { parseDiagnostics } = file as unknown as { parseDiagnostics: unknown[] };
  const { body } = file.statements[0] as ts.FunctionDeclaration;
  if (parseDiagnostics.length > 0 || file.statements.length > 1 || !body || body.statements.some(declares))
    return false;
  // Outside a list, the text around it might take in a part of the edited statement, or be taken in.
  const [only, another] = body.statements;
  const standsAlone =
    isClause(node) || isInStatementList(node) || (only && !another && !ts.isIfStatement(only));
  return !!standsAlone && varsIn(body) === varsIn(node);
}

/** Compilers look for these at the top level of their block. */
function staysInPlace(node: ts.Node): boolean {
  const isSuperCall = (each: ts.Node): boolean =>
    ts.isCallExpression(each) && each.expression.kind === ts.SyntaxKind.SuperKeyword;
  const text = node.getText();
  return (
    (text.includes("super") && someNode(node, isSuperCall, (each) => !ts.isClassLike(each))) ||
    text.search(readFromText) >= 0
  );
}

/** Undefined for an edit that needs its real text. `isTaken` rules a node out. */
export function switchSite(
  file: ts.SourceFile,
  edit: Edit,
  isTaken: (node: ts.Node) => boolean,
): ts.Node | undefined {
  for (let node = nodeAround(file, edit); node.parent; node = node.parent) {
    if (node.getWidth() - (edit.end - edit.start) > longestCopy || staysInPlace(node)) return undefined;
    if (isTaken(node) || !canWrap(node)) continue;
    if (fitsExpression(node, edit) || fitsStatement(node, edit)) return node;
  }
  return undefined;
}
