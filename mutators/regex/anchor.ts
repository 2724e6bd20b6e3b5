import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { mutateRegex } from "../support/regex.ts";

export const regexAnchor: Mutator<SyntaxKind.RegularExpressionLiteral | SyntaxKind.StringLiteral> = {
  name: "regex/anchor",
  description: "Removes `^`, `$` or a word boundary from a regular expression.",
  kinds: [SyntaxKind.RegularExpressionLiteral, SyntaxKind.StringLiteral],
  *mutate(node) {
    yield* mutateRegex(node, (part) =>
      part.type === "Assertion" && !("alternatives" in part) ? "" : undefined,
    );
  },
};
