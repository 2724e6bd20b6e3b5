import { SyntaxKind } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";

export const literalTemplate: Mutator<
  SyntaxKind.TemplateExpression | SyntaxKind.NoSubstitutionTemplateLiteral
> = {
  name: "literal/template",
  description: "Empties a template, or fills an empty one.",
  kinds: [SyntaxKind.TemplateExpression, SyntaxKind.NoSubstitutionTemplateLiteral],
  *mutate(node) {
    yield replace(node, node.getText() === "``" ? "`mutest`" : "``");
  },
};
