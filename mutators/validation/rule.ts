import { Node, SyntaxKind, ts } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";
import { calledName, chainOf, dropLink } from "../support/calls.ts";
import { dropItem } from "../support/lists.ts";

/** How Zod, Joi, Yup, Vine, Valibot and express-validator start a schema, and what projects call one. */
const SCHEMA = /^(z|zod|joi|yup|vine|v|body|param|query|header|check|\w*schema)$/i;
const RULE =
  /^((min|max)(Length|Value)?|length|email|ur[li]|[gu]uid|cuid2?|regex|pattern|matches|int(eger)?|(non)?(positive|negative)|nonempty|[gl]te?|greater|less|multipleOf|finite|datetime|alphanum|strict|required|valid|oneOf|(super)?refine|check|notEmpty|is(Email|Length|Int|In|UUID|URL|Numeric|ISO8601))$/i;
/** Of class-validator. `IsOptional` only loosens. */
const DECORATOR =
  /^(Is(?!Optional)[A-Z]\w+|Min|Max|(Min|Max)?Length|Matches|Array(Min|Max)Size|ArrayNotEmpty|ValidateNested)$/;

export const validationRule: Mutator<SyntaxKind.CallExpression | SyntaxKind.Decorator> = {
  name: "validation/rule",
  description: "Drops one rule from a schema, or one decorator of class-validator.",
  kinds: [SyntaxKind.CallExpression, SyntaxKind.Decorator],
  *mutate(node) {
    if (Node.isDecorator(node)) {
      if (DECORATOR.test(calledName(node.compilerNode.expression))) yield replace(node, "");
      return;
    }
    const { expression, arguments: steps } = node.compilerNode;
    const [start = "", ...links] = chainOf(expression);
    if (!SCHEMA.test(start)) return;
    if (links.join() === "pipe") {
      for (const step of steps.slice(1)) if (RULE.test(calledName(step))) yield dropItem(node, steps, step);
    }
    // `z.email()` is the schema itself.
    const followsCall =
      ts.isPropertyAccessExpression(expression) && ts.isCallExpression(expression.expression);
    if (RULE.test(links.at(-1) ?? "") && (followsCall || (links.length === 1 && /.schema$/i.test(start))))
      yield* dropLink(node);
  },
};
