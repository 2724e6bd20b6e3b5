import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { mutateRegex } from "../support/regex.ts";

export const regexLookaround: Mutator<SyntaxKind.RegularExpressionLiteral | SyntaxKind.StringLiteral> = {
  name: "regex/lookaround",
  description: "Negates a lookahead or a lookbehind.",
  kinds: [SyntaxKind.RegularExpressionLiteral, SyntaxKind.StringLiteral],
  *mutate(node) {
    yield* mutateRegex(node, (part) =>
      part.type === "Assertion" && "alternatives" in part
        ? part.raw.replace(/[=!]/, part.negate ? "=" : "!")
        : undefined,
    );
  },
};
