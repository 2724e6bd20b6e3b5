import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";

export const jsxText: Mutator<SyntaxKind.JsxText> = {
  name: "jsx/text",
  description: "Removes the text between tags.",
  kinds: [SyntaxKind.JsxText],
  optIn: true,
  *mutate(node) {
    const { pos, text } = node.compilerNode;
    if (text.trim() !== "")
      yield { start: pos + text.search(/\S/), end: pos + text.trimEnd().length, text: "" };
  },
};
