// Turns an expression into a term, if evaluating it can do nothing but give a value.
import { ts } from "ts-morph";
import { unwrap } from "../../../mutators/support/syntax.ts";
import { binaryOperators, type Term, unaryOperators } from "../../runtime/probes/terms.ts";
import { hasModifier, type Scopes } from "./scopes.ts";

/** Each input is the code that gives its value. */
export type SourceTerm = Term<string>;

/** Whether reading this name, `this`, member of an enum or private field runs no code. */
export type IsInput = (node: ts.Node) => boolean;

/** On a string, with primitives for arguments, these change nothing and give a primitive of about its size. */
const stringMethods = new Set([
  ..."at charAt charCodeAt codePointAt slice substring trim trimEnd trimStart".split(" "),
  ..."endsWith includes indexOf lastIndexOf startsWith toLowerCase toUpperCase".split(" "),
]);

const keywords = new Map([
  [ts.SyntaxKind.TrueKeyword, true],
  [ts.SyntaxKind.FalseKeyword, false],
  [ts.SyntaxKind.NullKeyword, null],
]);

const constants = new Set(["undefined", "NaN", "Infinity"]);

export const isConstant = (node: ts.Node): boolean =>
  ts.isBigIntLiteral(node) || (ts.isIdentifier(node) && constants.has(node.text));

/** The same for two spellings of one input. */
export function codeOf(expression: ts.Node): string {
  const node = unwrap(expression);
  return ts.isPropertyAccessExpression(node)
    ? `${codeOf(node.expression)}.${node.name.getText()}`
    : node.getText();
}

function isPrivateField(name: ts.PrivateIdentifier): boolean {
  const member = ts
    .findAncestor(name, ts.isClassLike)
    ?.members.find((each) => each.name?.getText() === name.text);
  return !!member && ts.isPropertyDeclaration(member) && !hasModifier(member, ts.ModifierFlags.Accessor);
}

/** A global may have a getter. A `const enum` may be gone at run time, so its members must be named in full. */
export function inputsIn(scopes: Scopes): IsInput {
  return (node) => {
    if (ts.isIdentifier(node)) return scopes.declarationOf(node) !== undefined;
    if (!ts.isPropertyAccessExpression(node)) return node.kind === ts.SyntaxKind.ThisKeyword;
    const { expression, name } = node;
    if (ts.isPrivateIdentifier(name))
      return expression.kind === ts.SyntaxKind.ThisKeyword && isPrivateField(name);
    const owner = ts.isIdentifier(expression) ? scopes.declarationOf(expression) : undefined;
    return (
      !!owner &&
      ts.isEnumDeclaration(owner) &&
      owner.members.some((each) => each.name.getText() === name.text)
    );
  };
}

export function literalOf(node: ts.Node): string | number | boolean | null | undefined {
  if (ts.isStringLiteralLike(node)) return node.text;
  return ts.isNumericLiteral(node) && Number.isFinite(Number(node.text))
    ? Number(node.text)
    : keywords.get(node.kind);
}

export interface Converted {
  term: SourceTerm;
  /** The node that the term has as its `first`. */
  first?: ts.Node;
}

/** Undefined when more than its first operand may have effects. */
export function convert(root: ts.Node, isInput: IsInput): Converted | undefined {
  let first: ts.Node | undefined;

  /** A part that has no term of its own is left to the program, if nothing is evaluated before it. */
  function operand(node: ts.Node, isFirst: boolean): SourceTerm | undefined {
    const term = termOf(node, isFirst);
    if (term || !isFirst) return term;
    first = node;
    return ["first", unwrap(node).getText()];
  }

  function access(node: ts.AccessExpression): SourceTerm | undefined {
    const object = termOf(node.expression);
    const key: SourceTerm | undefined = ts.isElementAccessExpression(node)
      ? termOf(node.argumentExpression)
      : ts.isIdentifier(node.name)
        ? ["literal", node.name.text]
        : undefined;
    return object && key && ["read", node.questionDotToken !== undefined, object, key];
  }

  function call({ expression: callee, arguments: args }: ts.CallExpression): SourceTerm | undefined {
    if (!ts.isPropertyAccessExpression(callee) || !stringMethods.has(callee.name.text)) return undefined;
    const [receiver, rest] = [termOf(callee.expression), args.map((arg) => termOf(arg))];
    if (!receiver || !rest.every((term) => term !== undefined)) return undefined;
    return ["call", ["input", `"".${callee.name.text}`], receiver, ...rest];
  }

  function termOf(expression: ts.Node, isFirst = false): SourceTerm | undefined {
    const node = unwrap(expression);
    const value = literalOf(node);
    if (value !== undefined) return ["literal", value];
    if (isConstant(node) || isInput(node)) return ["input", codeOf(node)];
    if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) return access(node);
    if (ts.isCallExpression(node)) return call(node);
    if (ts.isTypeOfExpression(node)) {
      // It takes a name that is not defined, which would throw anywhere else.
      const inner = operand(node.expression, isFirst && !ts.isIdentifier(unwrap(node.expression)));
      return inner ? ["unary", "typeof", inner] : undefined;
    }
    if (ts.isPrefixUnaryExpression(node)) {
      const operator = ts.tokenToString(node.operator) ?? "";
      const inner = Object.hasOwn(unaryOperators, operator) ? operand(node.operand, isFirst) : undefined;
      return inner && ["unary", operator, inner];
    }
    // The later operands come first here, so that a failure among them leaves no `first` behind.
    if (ts.isConditionalExpression(node)) {
      const [whenTrue, whenFalse] = [termOf(node.whenTrue), termOf(node.whenFalse)];
      const condition = whenTrue && whenFalse && operand(node.condition, isFirst);
      return condition && whenTrue && whenFalse && ["choice", condition, whenTrue, whenFalse];
    }
    if (!ts.isBinaryExpression(node)) return undefined;
    const operator = node.operatorToken.getText();
    const right = Object.hasOwn(binaryOperators, operator) ? termOf(node.right) : undefined;
    const left = right && operand(node.left, isFirst);
    return left && right && ["binary", operator, left, right];
  }

  const term = termOf(root, true);
  return term && { term, first };
}

/** The code of each input in a term. */
export function inputsOf(term: SourceTerm): string[] {
  if (term[0] === "input") return [term[1]];
  return (term as unknown[]).flatMap((part) => (Array.isArray(part) ? inputsOf(part as SourceTerm) : []));
}

/** Puts each input's place in `inputs` where its code was. */
export function numbered(term: SourceTerm, inputs: string[]): Term {
  if (term[0] === "input") return ["input", inputs.indexOf(term[1])];
  const parts = term as unknown[];
  return parts.map((part) => (Array.isArray(part) ? numbered(part as SourceTerm, inputs) : part)) as Term;
}
