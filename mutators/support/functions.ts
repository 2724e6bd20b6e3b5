import { SyntaxKind, ts } from "ts-morph";

/** The kinds of function that can give a result. */
export const FUNCTION_KINDS = [
  SyntaxKind.FunctionDeclaration,
  SyntaxKind.FunctionExpression,
  SyntaxKind.ArrowFunction,
  SyntaxKind.MethodDeclaration,
  SyntaxKind.GetAccessor,
] as const;

export type FunctionKind = (typeof FUNCTION_KINDS)[number];

export const isAsyncFunction = (node: ts.Declaration): boolean =>
  (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async) !== 0;
