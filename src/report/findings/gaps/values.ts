// What no test checks, for the mutators of literals and markup.
import { ts } from "ts-morph";
import { operatorOf } from "../../../../mutators/support/operators.ts";
import { wrapped } from "../../../../mutators/support/syntax.ts";
import { say } from "./sentence.ts";
import { about, type Phrase, shortly, useOf } from "./words.ts";

function literal(noun: string): Phrase {
  return ({ node, original }) => {
    const value = wrapped(node);
    const { parent } = value;
    if (!parent) return undefined;
    if (ts.isCaseClause(parent)) return say`a case where ${parent.parent.parent.expression} is ${original}`;
    if (ts.isBinaryExpression(parent) && /^[=!]==?$/.test(operatorOf(parent) ?? ""))
      return say`a case where ${parent.left === value ? parent.right : parent.left} is ${original}`;
    return say`the ${[noun]} ${original}${useOf(node)}`;
  };
}

const isElement = (node: ts.Node): node is ts.JsxElement | ts.JsxFragment =>
  ts.isJsxElement(node) || ts.isJsxFragment(node);

const rendered: Phrase = ({ node, original }) => {
  const element = ts.findAncestor(node.parent, isElement);
  return element && say`that ${original} is rendered in ${shortly(element)}`;
};

export const valuePhrases: Record<string, Phrase> = {
  "jsx/handler": about(
    ts.isJsxAttribute,
    ({ name, parent }, { original }) => say`that ${name} of ${shortly(parent.parent)} calls ${original}`,
  ),
  "jsx/child": rendered,
  "jsx/text": rendered,
  "jsx/attribute": about(ts.isJsxAttribute, (node) => say`that ${shortly(node.parent.parent)} has ${node}`),
  "literal/object": literal("object"),
  "literal/array": literal("array"),
  "literal/boolean": literal("value"),
  "literal/member": literal("value"),
  "literal/string": literal("text"),
  "literal/template": literal("text"),
  "number/increment": literal("exact number"),
  "number/decrement": literal("exact number"),
};
