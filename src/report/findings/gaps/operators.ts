// What no test checks, for the mutators of conditions, operators and built-in methods.
import { ts } from "ts-morph";
import { operatorOf } from "../../../../mutators/support/operators.ts";
import { unwrap, wrapped } from "../../../../mutators/support/syntax.ts";
import { say, type Sentence } from "./sentence.ts";
import type { Site } from "./site.ts";
import { about, type Phrase, shortly, useOf } from "./words.ts";

const SHORT_CALL = 40;

const binary = (phrase: (node: ts.BinaryExpression, site: Site) => Sentence): Phrase =>
  about(ts.isBinaryExpression, phrase);

const bothOutcomes: Phrase = ({ node }) => say`the outcome of ${node}: its opposite passes too`;

/** An operand of `&&` or `||` that is made neutral. The last may be the value of the whole, and no condition. */
function operand({ node, mutant }: Site): Sentence | undefined {
  const { parent } = wrapped(node);
  if (!parent || !ts.isBinaryExpression(parent)) return undefined;
  const value = unwrap(node);
  const isAnd = mutant.replacement === "true";
  if (parent.right === wrapped(node)) {
    if (value.getText().startsWith("<")) return say`that ${shortly(value)} is rendered`;
    if (ts.isExpressionStatement(wrapped(parent).parent)) return say`the effect of ${value}`;
    const isValue =
      ts.isLiteralExpression(value) ||
      ts.isArrayLiteralExpression(value) ||
      ts.isObjectLiteralExpression(value);
    if (isValue) return say`the value ${value}${useOf(value)}`;
  }
  return say`a case where only ${value} is ${[isAnd ? "false" : "true"]}`;
}

/** The input that tells a method from its counterpart, or from no call at all. */
const INPUTS: [RegExp, string][] = [
  [/^(some|every)$/, "a list in which only some items match"],
  [/^(starts|ends)With$/, "a text that has the part at just one end"],
  [/^(min|max)$/, "values that differ"],
  [/^(floor|ceil|round)$/, "a number that has a fraction of a half or more"],
  [/Case$/, "a text in mixed case"],
  [/^trim/, "a text that has spaces at its ends"],
  [/^pad/, "a text that is too short"],
  [/^filter$/, "an item that must be left out"],
  [/^(sort|toSorted)$/, "items that are out of order"],
  [/^(reverse|toReversed)$/, "items whose order matters"],
  [
    /^(slice|substr|substring|charAt)$/,
    "a value of which only a part must be taken, or which must be copied",
  ],
];

/** A long call is cut at its start, so that the method stays in view. */
function shortCall(call: ts.CallExpression, { name }: ts.PropertyAccessExpression): string {
  return call.getWidth() <= SHORT_CALL
    ? call.getText()
    : `.${name.text}(${call.arguments.length > 0 ? "…" : ""})`;
}

const method: Phrase = about(ts.isCallExpression, (call) => {
  const callee = unwrap(call.expression);
  if (!ts.isPropertyAccessExpression(callee)) return undefined;
  const name = callee.name.text;
  const input = INPUTS.find(([names]) => names.test(name))?.[1];
  return input ? say`${shortCall(call, callee)} with ${[input]}` : say`what ${call} sets`;
});

export const operatorPhrases: Record<string, Phrase> = {
  "expression/remove": operand,
  "condition/true": ({ node }) => say`a case where ${node} is false`,
  "condition/false": ({ node }) => say`a case where ${node} is true`,
  "expression/comparison": binary(({ left, right }) => say`the boundary, where ${left} equals ${right}`),
  "expression/equality": bothOutcomes,
  "expression/ordering": bothOutcomes,
  "expression/not": bothOutcomes,
  "expression/logical": binary((node) =>
    /^(&&|\|\|)$/.test(operatorOf(node) ?? "")
      ? say`a case where just one of ${shortly(node.left)} and ${shortly(node.right)} is true`
      : say`the result of ${node}, both when ${node.left} is set and when it is not`,
  ),
  "expression/nullish": binary(({ left }) => say`that ${left} is kept when it is 0, false or empty`),
  "expression/optional-chain": ({ node }) =>
    ts.isOptionalChain(node) ? say`a case where ${node.expression} is null or undefined` : undefined,
  "expression/spread": ({ original }) => say`what ${`...${original}`} adds`,

  "arithmetic/operator": binary((node) => {
    const operator = operatorOf(node) ?? "";
    const neutral = /[-+]/.test(operator) ? "0" : /^[*/]$/.test(operator) ? "1" : undefined;
    return neutral && !ts.isLiteralExpression(node.right)
      ? say`the value of ${node} where ${node.right} is not ${[neutral]}`
      : say`the exact value of ${node}`;
  }),
  "arithmetic/bitwise": ({ node, mutant }) => say`a case where ${node} differs from ${mutant.replacement}`,
  "arithmetic/assignment": binary((node) => say`the value of ${node.left} after ${node} has changed it`),
  "arithmetic/overwrite": binary((node) => say`${node} when ${node.left} already holds something`),
  "arithmetic/update": ({ node }) =>
    ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)
      ? say`the value of ${node.operand} after ${node}`
      : undefined,
  "arithmetic/sign": ({ node }) => say`the sign of ${node}${useOf(node)}`,

  "method/swap": method,
  "method/drop": method,
};
