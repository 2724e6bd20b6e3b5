import { ts } from "ts-morph";
import type { Edit } from "../../src/model/mutator.ts";
import { isInStatementList } from "./syntax.ts";

/** Two characters that would be read as one token, or as the start of a comment. */
const JOINS = /^([\p{ID_Continue}$]{2}|\+\+|--|<\/|\/[/*])$/u;
const CONTINUES_A_STATEMENT = /^[([`+\-/<]/;

/** The text of an edit, with what it takes to keep it from running into the code on either side. */
export function fitEdit({ start, end, text }: Edit, node: ts.Node): string {
  const file = node.getSourceFile().text;
  if (CONTINUES_A_STATEMENT.test(text) && followsOpenStatement(node, start, file)) return `;${text}`;
  const isInsideToken = ts.isToken(node) && (node.getStart() < start || end < node.end);
  if (isInsideToken) return text;
  const [before, after] = [file.charAt(start - 1), file.charAt(end)];
  if (text === "") return keepApart(before, after);
  return keepApart(before, text) + text + keepApart(text, after);
}

/** A space where one is needed between two pieces of code. */
export function keepApart(left: string, right: string): string {
  return JOINS.test(left.slice(-1) + right.charAt(0)) ? " " : "";
}

/** Whether a statement starts at `start`, and the one before it relies on the line break for its end. */
function followsOpenStatement(node: ts.Node, start: number, file: string): boolean {
  const statement = ts.findAncestor(node, (each) =>
    each.getStart() === start ? isInStatementList(each) : "quit",
  );
  return statement !== undefined && statement.pos > 0 && !/[;{:]/.test(file.charAt(statement.pos - 1));
}
