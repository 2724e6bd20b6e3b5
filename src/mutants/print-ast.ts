import { ts } from "ts-morph";
import type { Source } from "../model/source.ts";
import { parseSource } from "./parse.ts";
import { positionsIn } from "./positions.ts";

/** The syntax tree, a node a line, under the names that a mutator's `kinds` use. */
export function printAst(source: Source): string {
  const tree = parseSource(source).compilerNode;
  const positionOf = positionsIn(source.text);
  const names = kindNames();
  const lines: string[] = [];
  const print = (node: ts.Node, indent: string): void => {
    const { line, column } = positionOf(node.getStart(tree));
    const text = ts.isToken(node) ? node.getText(tree).replace(/\s+/g, " ") : "";
    lines.push(`${indent}${names.get(node.kind)} ${line}:${column} ${text}`.trimEnd());
    node.forEachChild((child) => print(child, `${indent}  `));
  };
  print(tree, "");
  return lines.join("\n");
}

/** The enum's own reverse mapping gives markers such as FirstStatement, which come after the real names. */
function kindNames(): Map<unknown, string> {
  return new Map(
    Object.entries(ts.SyntaxKind)
      .reverse()
      .map(([name, kind]) => [kind, name]),
  );
}
