import { SyntaxKind } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";

export const regexFlag: Mutator<SyntaxKind.RegularExpressionLiteral> = {
  name: "regex/flag",
  description: "Removes the flag `g`, `i`, `m`, `s` or `y` from a regular expression.",
  kinds: [SyntaxKind.RegularExpressionLiteral],
  optIn: true,
  *mutate(node) {
    const text = node.getText();
    const first = text.lastIndexOf("/") + 1;
    const flags = text.slice(first);
    for (const flag of "gimsy")
      if (flags.includes(flag)) yield replace(node, text.slice(0, first) + flags.replace(flag, ""));
  },
};
