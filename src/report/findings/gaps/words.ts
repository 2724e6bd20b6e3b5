// Names for the code around a mutant.
import { ts } from "ts-morph";
import { unwrap, wrapped } from "../../../../mutators/support/syntax.ts";
import { declarationNames, functionName } from "../../../mutants/names.ts";
import { say, type Sentence } from "./sentence.ts";
import type { Site } from "./site.ts";
import { isFunction } from "./syntax.ts";

/** Completes "No test checks …" for one mutator. Undefined when the code is not of the shape that it expects. */
export type Phrase = (site: Site) => Sentence | undefined;

/** A phrase about the nearest node of a kind. */
export function about<Kind extends ts.Node>(
  isKind: (node: ts.Node) => node is Kind,
  phrase: (node: Kind, site: Site) => Sentence | undefined,
): Phrase {
  return (site) => {
    const node = ts.findAncestor(site.node, isKind);
    return node && phrase(node, site);
  };
}

/** The function whose body a mutant of `function/body` or `function/return-value` replaces. */
export function functionOf({ node }: Site): ts.Node | undefined {
  return ts.findAncestor(node.parent, isFunction);
}

export function functionWords(node: ts.Node): Sentence {
  if (!ts.isFunctionLike(node)) return say`the static block`;
  const name = functionName(node);
  const owner = ts.isConstructorDeclaration(node) && declarationNames(node.parent)[0];
  if (owner) return say`the constructor of ${owner}`;
  if (name) return name === "default" ? say`the default export` : say`${name}`;
  const { parent } = wrapped(node);
  if (ts.isJsxExpression(parent) && ts.isJsxAttribute(parent.parent))
    return say`the function in ${parent.parent.name}`;
  return ts.isCallOrNewExpression(parent) ? say`the callback of ${callName(parent)}` : say`this function`;
}

/** The end of what is called, with a first argument that names it, as in `app.get("/users")`. */
export function callName(call: ts.CallExpression | ts.NewExpression): string {
  const callee = unwrap(call.expression);
  const isLong = ts.isPropertyAccessExpression(callee) && /[(\n]/.test(callee.expression.getText());
  const name = isLong ? `.${callee.name.text}` : callee.getText();
  const [first, second] = call.arguments ?? [];
  return first && second && ts.isStringLiteral(first) && isFunction(call.arguments!.at(-1)!)
    ? `${name}(${first.getText()})`
    : name;
}

export function caseWords(clause: ts.CaseOrDefaultClause): Sentence {
  return ts.isCaseClause(clause)
    ? say`${`case ${clause.expression.getText()}`}`
    : say`the default case for ${clause.parent.parent.expression}`;
}

export function loopWords(loop: ts.IterationStatement): Sentence {
  if (ts.isForOfStatement(loop) || ts.isForInStatement(loop)) return say`the loop over ${loop.expression}`;
  const condition = ts.isForStatement(loop) ? loop.condition : (loop as ts.WhileStatement).expression;
  return condition ? say`the loop on ${condition}` : say`this loop`;
}

export function isLoop(node: ts.Node): node is ts.IterationStatement {
  return ts.isIterationStatement(node, false);
}

/** The first statement of a block, which tells it from others. */
export function firstOf(block: ts.Block): ts.Node {
  return block.statements[0] ?? block;
}

/** An element by its tag alone. */
export function shortly(expression: ts.Node): string {
  const node = unwrap(expression);
  if (ts.isJsxElement(node)) return shortly(node.openingElement);
  if (ts.isJsxOpeningLikeElement(node)) return `<${node.tagName.getText()}>`;
  return ts.isJsxFragment(node) ? "<>…</>" : node.getText();
}

/** Where a value goes, with a space before it. Empty when that has no short name. */
export function useOf(value: ts.Node): Sentence {
  const node = wrapped(value);
  const { parent } = node;
  if (!parent) return [];
  if (ts.isCallOrNewExpression(parent) && parent.expression !== node)
    return say` passed to ${callName(parent)}`;
  if (ts.isJsxExpression(parent) && ts.isJsxAttribute(parent.parent)) return say` in ${parent.parent.name}`;
  if (ts.isParameter(parent) || ts.isBindingElement(parent)) return say` as the default of ${parent.name}`;
  if (ts.hasOnlyExpressionInitializer(parent) && parent.initializer === node) return say` in ${parent.name}`;
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) {
    const owner = ts.findAncestor(parent, isFunction);
    return owner ? say` that ${functionWords(owner)} returns` : [];
  }
  if (ts.isConditionalExpression(parent) && parent.condition !== node)
    return say`, for when ${parent.condition} is ${[String(parent.whenTrue === node)]}`;
  if (!ts.isBinaryExpression(parent) || parent.right !== node) return [];
  const operator = parent.operatorToken.getText();
  if (operator === "??" || operator === "||") return say`, the fallback for ${parent.left}`;
  return /^(\+|\?\?|\|\|)?=$/.test(operator) ? say` in ${parent.left}` : [];
}
