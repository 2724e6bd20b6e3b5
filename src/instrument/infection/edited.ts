import { ts } from "ts-morph";
import { applyMutant, type Mutant } from "../../model/mutant.ts";

export type Edit = Pick<Mutant, "start" | "end" | "replacement">;

/** The text of a node that holds an edit, with the edit made. */
export function editedText(node: ts.Node, { start, end, replacement }: Edit): string {
  const offset = node.getStart();
  return applyMutant(node.getText(), { start: start - offset, end: end - offset, replacement });
}

/** Parses a text as the elements of an array, so its offsets move by one. Undefined if it is anything else. */
export function parseElements(text: string, beside: ts.Node): readonly ts.Expression[] | undefined {
  const { fileName } = beside.getSourceFile();
  const file = ts.createSourceFile(fileName, `[${text}]`, ts.ScriptTarget.Latest, true);
  const [statement, another] = file.statements;
  const { parseDiagnostics } = file as unknown as { parseDiagnostics: unknown[] };
  if (!statement || another || parseDiagnostics.length > 0 || !ts.isExpressionStatement(statement))
    return undefined;
  return ts.isArrayLiteralExpression(statement.expression) ? statement.expression.elements : undefined;
}
