import { ts } from "ts-morph";
import { dottedName, isWrapper } from "../../../mutators/support/syntax.ts";
import type { NoiseFilter } from "./filter.ts";
import { insideAny } from "./regions.ts";

const GUARD_NAME =
  /(^|\.)(assertNever|assertUnreachable|assertExhaustive|exhaustive(Check|Guard)|absurd|unreachable|UnreachableCaseError)$/;

export const exhaustiveness: NoiseFilter = {
  name: "exhaustiveness",
  open({ tree }) {
    const ownGuards = new Set(
      tree.statements
        .filter(ts.isFunctionDeclaration)
        .filter(takesNever)
        .map(({ name }) => name?.text),
    );

    const isGuard = (node: ts.Node): boolean => {
      if (ts.isSatisfiesExpression(node)) return isNever(node.type);
      if (ts.isVariableDeclaration(node))
        return isNever(node.type) && !!node.initializer && !isWrapper(node.initializer);
      if (!ts.isCallOrNewExpression(node)) return false;
      const name = dottedName(node.expression);
      return GUARD_NAME.test(name) || ownGuards.has(name);
    };
    // Only what always runs counts: a guard in a branch says nothing of the code around the branch.
    const runsGuard = (node: ts.Node): boolean => {
      if (ts.isBlock(node) || ts.isCaseOrDefaultClause(node)) {
        const [first] = node.statements;
        return first !== undefined && runsGuard(first);
      }
      return isGuard(node) || (isStraight(node) && (node.forEachChild(runsGuard) ?? false));
    };

    const isUnreachable = insideAny((node) => takesNever(node) || runsGuard(node));
    return ({ node }) =>
      isUnreachable(node) ? "In an exhaustiveness guard, which no value reaches" : undefined;
  },
};

function isStraight(node: ts.Node): boolean {
  return (
    ts.isExpressionStatement(node) ||
    ts.isReturnStatement(node) ||
    ts.isThrowStatement(node) ||
    ts.isVariableStatement(node) ||
    ts.isVariableDeclarationList(node) ||
    ts.isCallOrNewExpression(node) ||
    ts.isTemplateExpression(node) ||
    ts.isTemplateSpan(node) ||
    ts.isVoidExpression(node) ||
    isWrapper(node)
  );
}

function takesNever(node: ts.Node): boolean {
  if (!ts.isFunctionLike(node)) return false;
  const [first] = node.parameters;
  return first !== undefined && isNever(first.type) && !first.questionToken && !first.dotDotDotToken;
}

function isNever(type: ts.TypeNode | undefined): boolean {
  return type?.kind === ts.SyntaxKind.NeverKeyword;
}
