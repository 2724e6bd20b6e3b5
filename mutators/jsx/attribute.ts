import { Node, SyntaxKind } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";

export const jsxAttribute: Mutator<SyntaxKind.JsxAttribute> = {
  name: "jsx/attribute",
  description: "Empties the text of an attribute, or makes a bare one false.",
  kinds: [SyntaxKind.JsxAttribute],
  optIn: true,
  *mutate(node) {
    const value = node.getInitializer();
    if (!value) yield replace(node, `${node.getText()}={false}`);
    else if (Node.isStringLiteral(value) && value.getLiteralText() !== "") yield replace(value, '""');
  },
};
