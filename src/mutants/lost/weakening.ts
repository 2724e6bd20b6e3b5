// Tells an edit that may have weakened a test file from one that has only added to it, or changed its titles.

import { ts } from "ts-morph";
import { orElse } from "../../util/disk.ts";

const DECLARES_TEST = /^(t\.)?(describe|suite|context|it|test|specify)\b/;
const SWITCHES_OFF = /\.(only|mock|doMock|unstable_mockModule|module)\s*[(.<]|\bonly\s*:/;
const CHECKS = /^(await\s+)?(t\.)?(expect|assert)\b/;
const REPLACES = /\b(mock|spy|stub|fake|replace)\w*\s*\(/i;

const childrenOf = (node: ts.Node): ts.Node[] => {
  const children: ts.Node[] = [];
  node.forEachChild((child) => void children.push(child));
  return children;
};

function isTitle(node: ts.Node): boolean {
  const { parent } = node;
  return (
    ts.isStringLiteralLike(node) &&
    ts.isCallExpression(parent) &&
    parent.arguments[0] === node &&
    DECLARES_TEST.test(parent.getText())
  );
}

/** Whether a new statement leaves the others as strict as they were. */
function isHarmless(statement: ts.Node): boolean {
  const text = statement.getText();
  if (ts.isImportDeclaration(statement)) return statement.importClause !== undefined;
  if (ts.isVariableStatement(statement)) return !REPLACES.test(text);
  if (ts.isExpressionStatement(statement))
    return (DECLARES_TEST.test(text) || CHECKS.test(text)) && !SWITCHES_OFF.test(text);
  return (
    ts.isFunctionDeclaration(statement) ||
    ts.isTypeAliasDeclaration(statement) ||
    ts.isInterfaceDeclaration(statement) ||
    ts.isImportSpecifier(statement)
  );
}

/** Whether `after` has all of `before` in its order, and nothing more that could matter. */
function keeps(before: ts.Node, after: ts.Node): boolean {
  if (isTitle(before) && isTitle(after)) return true;
  if (ts.isStringLiteralLike(before) && ts.isStringLiteralLike(after)) return before.text === after.text;
  if (before.kind !== after.kind) return false;
  const [old, now] = [childrenOf(before), childrenOf(after)];
  if (ts.isSourceFile(before) || ts.isBlock(before) || ts.isNamedImports(before)) {
    let next = 0;
    return (
      now.every((each) => (old[next] && keeps(old[next]!, each) ? ++next : isHarmless(each))) &&
      next === old.length
    );
  }
  if (old.length === 0 && now.length === 0) return before.getText() === after.getText();
  // The operator of `!a` is no child of it.
  const isSameOperator = Reflect.get(before, "operator") === Reflect.get(after, "operator");
  return isSameOperator && old.length === now.length && old.every((each, index) => keeps(each, now[index]!));
}

export const parseLoosely = (file: string, text: string): ts.SourceFile =>
  ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);

export function mayBeWeaker(file: string, before: string, after: string): boolean {
  return !orElse(() => keeps(parseLoosely(file, before), parseLoosely(file, after)), false);
}
