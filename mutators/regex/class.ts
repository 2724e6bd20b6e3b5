import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { mutateRegex } from "../support/regex.ts";

export const regexClass: Mutator<SyntaxKind.RegularExpressionLiteral | SyntaxKind.StringLiteral> = {
  name: "regex/class",
  description: "Negates a character class of a regular expression.",
  kinds: [SyntaxKind.RegularExpressionLiteral, SyntaxKind.StringLiteral],
  *mutate(node) {
    yield* mutateRegex(node, (part) => {
      if (part.type === "CharacterClass")
        return part.negate ? `[${part.raw.slice(2).replace(/^\^/, "\\^")}` : `[^${part.raw.slice(1)}`;
      if (part.type !== "CharacterSet" || part.kind === "any") return undefined;
      const letter = part.raw.charAt(1);
      return `\\${part.negate ? letter.toLowerCase() : letter.toUpperCase()}${part.raw.slice(2)}`;
    });
  },
};
