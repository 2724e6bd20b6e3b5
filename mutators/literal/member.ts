import { Node, SyntaxKind, ts } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { declarationOf, finder, isTypeScript } from "../support/declared.ts";
import { isAssignment, wrapped } from "../support/syntax.ts";

const unionsIn = finder(ts.isUnionTypeNode);
const stringsIn = finder(ts.isStringLiteral);
const accessesIn = finder(ts.isPropertyAccessExpression);

function following(members: string[], member: string): string | undefined {
  const distinct = [...new Set(members)];
  return distinct.length > 1 ? distinct[(distinct.indexOf(member) + 1) % distinct.length] : undefined;
}

/** A comparison with another member only repeats what forcing the condition shows. */
function isProduced(node: ts.Node): boolean {
  const { parent } = wrapped(node);
  if (ts.isBinaryExpression(parent))
    return isAssignment(parent) || /^(\?\?|\|\|)$/.test(parent.operatorToken.getText());
  return (
    !ts.isCaseClause(parent) &&
    !ts.isElementAccessExpression(parent) &&
    !ts.isComputedPropertyName(parent) &&
    !ts.isPropertyAccessExpression(parent)
  );
}

/** The function that returns the value as it is. */
function returner(value: ts.Node): ts.SignatureDeclaration | undefined {
  const { parent } = wrapped(value);
  if (ts.isConditionalExpression(parent)) return returner(parent);
  return ts.isReturnStatement(parent) || ts.isArrowFunction(parent)
    ? ts.findAncestor(parent, ts.isFunctionLike)
    : undefined;
}

/** Of a union that the file declares, or else of a named type that a function returns. */
function fellowStrings(node: ts.StringLiteral): string[] {
  const tree = node.getSourceFile();
  const declared = unionsIn(tree)
    .map(({ types }) =>
      types.flatMap((each) =>
        ts.isLiteralTypeNode(each) && ts.isStringLiteral(each.literal) ? each.literal.text : [],
      ),
    )
    .find((members) => members.includes(node.text));
  const owner = returner(node);
  if (declared || !owner?.type || /\b(string|any|unknown)\b/.test(owner.type.getText()))
    return declared ?? [];
  return stringsIn(tree).flatMap((each) => (returner(each) === owner ? each.text : []));
}

/** Of an enum that the file declares, or those that it uses of one that is named like an enum. */
function fellowMembers({ expression: owner, name, parent }: ts.PropertyAccessExpression): string[] {
  const declared = declarationOf(owner);
  if (declared && ts.isEnumDeclaration(declared))
    return ts.isEnumMember(parent)
      ? []
      : declared.members.flatMap((each) => (ts.isIdentifier(each.name) ? each.name.text : []));
  const isNamedLikeEnum = (text: string): boolean =>
    /^[A-Z][a-z]/.test(owner.getText()) && /^[A-Z]/.test(text);
  if (!ts.isIdentifier(owner) || !isNamedLikeEnum(name.text) || /^(Number|Math|React)$/.test(owner.text))
    return [];
  return accessesIn(owner.getSourceFile()).flatMap((each) =>
    each.expression.getText() === owner.text && isNamedLikeEnum(each.name.text) ? each.name.text : [],
  );
}

function isValue(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isCallOrNewExpression(parent)) return parent.expression !== node;
  return (
    !ts.isJsxOpeningLikeElement(parent) &&
    !ts.isJsxClosingElement(parent) &&
    !ts.isExpressionWithTypeArguments(parent) &&
    !(isAssignment(parent) && parent.left === node)
  );
}

export const literalMember: Mutator<SyntaxKind.StringLiteral | SyntaxKind.PropertyAccessExpression> = {
  name: "literal/member",
  description: "Puts the next member of a union of strings, or of an enum, in place of one.",
  kinds: [SyntaxKind.StringLiteral, SyntaxKind.PropertyAccessExpression],
  *mutate(node) {
    const { compilerNode } = node;
    if (!isTypeScript(compilerNode) || !isProduced(compilerNode) || !isValue(compilerNode)) return;
    if (Node.isStringLiteral(node)) {
      const other = following(fellowStrings(node.compilerNode), node.getLiteralText());
      if (other !== undefined) yield replace(node, JSON.stringify(other));
    } else {
      const other = following(fellowMembers(node.compilerNode), node.getName());
      if (other !== undefined) yield replace(node, `${node.getExpression().getText()}.${other}`);
    }
  },
};
