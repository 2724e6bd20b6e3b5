// Removing `?.` changes nothing where the value before it cannot be null or undefined.
import { ts } from "ts-morph";
import { fitEdit } from "../../../mutators/support/fit.ts";
import { nodeAround, unwrap } from "../../../mutators/support/syntax.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { Source } from "../../model/source.ts";
import { parseSource } from "../parse.ts";
import type { CheckedEdit } from "./program.ts";

export const NEVER_NULLISH = "By its type, the value before `?.` cannot be null or undefined.";

/** A call that lacks an argument if its first may be nullish, as `any` may, and as all may without `strictNullChecks`. */
const CHECK =
  "(0 as never as <T>(value: T, ...more: undefined extends T ? [0] : null extends T ? [0] : []) => T)";

/** The types say that a look-up always finds something, and it need not. */
function isLookUp(expression: ts.Node): boolean {
  const node = unwrap(expression);
  if (!ts.isIdentifier(node)) return ts.isElementAccessExpression(node);
  const declares = (each: ts.Node): boolean => {
    if (ts.isBindingElement(each) && each.name.getText() === node.text)
      return ts.isArrayBindingPattern(each.parent);
    if (ts.isVariableDeclaration(each) && each.name.getText() === node.text)
      return !!each.initializer && ts.isElementAccessExpression(unwrap(each.initializer));
    return each.forEachChild(declares) ?? false;
  };
  return declares(node.getSourceFile());
}

/** For a mutant that removes `?.`: an edit that compiles only if the mutant is the same as the original. */
export function ifNeverNullish(source: Source, mutant: Mutant): CheckedEdit[] {
  if (mutant.mutator !== "expression/optional-chain" || !/\.[cm]?tsx?$/i.test(source.file)) return [];
  const node = nodeAround(parseSource(source).compilerNode, mutant);
  if (!ts.isOptionalChain(node) || isLookUp(node.expression)) return [];
  const { expression } = node;
  const span = { start: expression.getStart(), end: expression.end };
  // An earlier `?.` passes over this one too.
  const value = expression
    .getText()
    .replace(/\?\.(?=[[(])/g, "!")
    .replaceAll("?.", "!.");
  return [{ ...span, replacement: fitEdit({ ...span, text: `${CHECK}(${value})` }, expression) }];
}
