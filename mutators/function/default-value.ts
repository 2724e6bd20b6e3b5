import { SyntaxKind, ts } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { dottedName } from "../support/syntax.ts";

export const functionDefaultValue: Mutator<SyntaxKind.Parameter | SyntaxKind.BindingElement> = {
  name: "function/default-value",
  description: "Removes the default value of a parameter or of a destructured name.",
  kinds: [SyntaxKind.Parameter, SyntaxKind.BindingElement],
  *mutate(node) {
    const declaration = node.compilerNode;
    const { initializer, name } = declaration;
    if (!initializer || dottedName(initializer) === "undefined" || isBindable(initializer)) return;
    const end = ((ts.isParameter(declaration) && declaration.type) || name).end;
    const bare = node.getText().slice(0, end - node.getStart());
    yield replace(node, followsOptional(declaration) ? `${bare} = undefined` : bare);
  },
};

/** Svelte's `$bindable()` marks a prop, and is no value. */
function isBindable(initializer: ts.Node): boolean {
  return ts.isCallExpression(initializer) && dottedName(initializer.expression) === "$bindable";
}

/** A required parameter may not come after an optional one. */
function followsOptional(node: ts.Node): boolean {
  return (
    ts.isParameter(node) && node.parent.parameters.some((each) => each.pos < node.pos && each.questionToken)
  );
}
