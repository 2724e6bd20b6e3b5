// Adds suggestions to the text of a test file. Nothing that is there changes.

import type { Suggestion } from "../../cache/examples.ts";
import type { Source } from "../../model/source.ts";
import { parseSource } from "../../mutants/parse.ts";
import type { Span } from "../../mutants/tokens.ts";
import { groupBy } from "../../util/collections.ts";
import { importStatements } from "./test-file.ts";

type Addition = Pick<Suggestion, "at" | "code" | "imports">;

/** Two lines that take names from one module become one. */
function joined(lines: string[]): string[] {
  const groups = groupBy([...new Set(lines)], (line) => line.replace(/\{ .* \}/, "{}"));
  return [...groups].map(([shape, own]) =>
    shape.replace(
      "{}",
      () =>
        `{ ${own
          .map((line) => /\{ (.*) \}/.exec(line)?.[1])
          .sort()
          .join(", ")} }`,
    ),
  );
}

/** Also gives the place of each addition in the new text. */
export function withAdditions<Each extends Addition>(
  source: Source,
  additions: Each[],
): { text: string; spans: Map<Each, Span> } {
  const { text } = source;
  const inOwnLines = (code: string): string =>
    text.includes("\r\n") ? code.replace(/\r?\n/g, "\r\n") : code;
  const tree = parseSource(source).compilerNode;
  const imports = joined(additions.flatMap((each) => each.imports)).join("\n");
  const lastImport = importStatements(tree).at(-1)?.[0];
  const importsAt = lastImport
    ? endOfLine(text, lastImport.end)
    : (tree.statements[0]?.getStart() ?? text.length);
  const pieces = [
    ...(imports
      ? [{ at: importsAt, code: lastImport ? `\n${imports}` : `${imports}\n`, addition: undefined }]
      : []),
    ...additions.map((addition) => {
      const isAtEnd = addition.at === text.length;
      return {
        at: addition.at,
        code: isAtEnd ? `${/(^|\n)$/.test(text) ? "" : "\n"}\n${addition.code}\n` : `\n\n${addition.code}`,
        addition,
      };
    }),
  ].sort((a, b) => a.at - b.at);

  const spans = new Map<Each, Span>();
  let [result, copied] = ["", 0];
  for (const { at, code, addition } of pieces) {
    result += text.slice(copied, at);
    copied = at;
    const start = result.length;
    result += inOwnLines(code);
    if (addition) spans.set(addition, { start, end: result.length });
  }
  return { text: result + text.slice(copied), spans };
}

/** A comment after a statement stays with it. */
export const endOfLine = (text: string, at: number): number =>
  at + (/^[ \t]*(\/\/[^\r\n]*)?(?=\r?\n|$)/.exec(text.slice(at, at + 500))?.[0].length ?? 0);
