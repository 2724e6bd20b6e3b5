import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { mutateRegex } from "../support/regex.ts";

export const regexQuantifier: Mutator<SyntaxKind.RegularExpressionLiteral | SyntaxKind.StringLiteral> = {
  name: "regex/quantifier",
  description: "Removes a quantifier from a regular expression.",
  kinds: [SyntaxKind.RegularExpressionLiteral, SyntaxKind.StringLiteral],
  *mutate(node) {
    yield* mutateRegex(node, (part) =>
      part.type === "Quantifier" && (part.min !== 1 || part.max !== 1) ? part.element.raw : undefined,
    );
  },
};
