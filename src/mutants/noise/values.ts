import { ts } from "ts-morph";
import { operatorOf } from "../../../mutators/support/operators.ts";
import { unwrap } from "../../../mutators/support/syntax.ts";

/** The expressions that a value may be made of, past its conditions and concatenations. */
export function partsOf(expression: ts.Node): ts.Node[] {
  const node = unwrap(expression);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(partsOf);
  if (!ts.isBinaryExpression(node)) return [node];
  const operator = operatorOf(node) ?? "";
  if (operator === "&&") return partsOf(node.right);
  return ["||", "??", "+"].includes(operator) ? [node.left, node.right].flatMap(partsOf) : [node];
}

/** The fixed text of a string or a template, with `$` for what is put into it. */
export function fixedText(node: ts.Node): string | undefined {
  if (ts.isStringLiteralLike(node)) return node.text;
  if (!ts.isTemplateExpression(node)) return undefined;
  return [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join("$");
}

/** The name of a property in an object literal. */
export function keyOf(node: ts.Node): string | undefined {
  if (!ts.isPropertyAssignment(node) && !ts.isShorthandPropertyAssignment(node)) return undefined;
  return ts.isComputedPropertyName(node.name) ? undefined : node.name.text;
}
