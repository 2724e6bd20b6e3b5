import { SyntaxKind, ts } from "ts-morph";
import { type Mutator, replace } from "../../src/model/mutator.ts";

export const loopOnce: Mutator<
  | SyntaxKind.ForStatement
  | SyntaxKind.ForOfStatement
  | SyntaxKind.ForInStatement
  | SyntaxKind.WhileStatement
  | SyntaxKind.DoStatement
> = {
  name: "loop/once",
  description: "Stops a loop after its first pass.",
  kinds: [
    SyntaxKind.ForStatement,
    SyntaxKind.ForOfStatement,
    SyntaxKind.ForInStatement,
    SyntaxKind.WhileStatement,
    SyntaxKind.DoStatement,
  ],
  *mutate(node) {
    const body = node.getStatement();
    const statement = body.compilerNode;
    const text = body.getText();
    // A `continue` would jump over the added `break`, so it is given a loop of its own to continue.
    if (continues(statement))
      yield replace(body, `{ do ${ts.isBlock(statement) ? text : `{ ${text} }`} while (false); break; }`);
    else if (!leaves(statement)) yield replace(body, withBreak(statement));
  },
};

function withBreak(body: ts.Statement): string {
  const text = body.getText();
  const end = ts.isBlock(body) ? body.statements.end - body.getStart() : text.length;
  const added = `${text.slice(0, end)}${/[;{]/.test(text.charAt(end - 1)) ? "" : ";"} break;${text.slice(end)}`;
  return ts.isBlock(body) ? added : `{ ${added} }`;
}

function continues(node: ts.Node): boolean {
  if (ts.isContinueStatement(node)) return !node.label;
  return (
    !ts.isIterationStatement(node, false) && !ts.isExpression(node) && (node.forEachChild(continues) ?? false)
  );
}

function leaves(node: ts.Statement | undefined): boolean {
  if (node && ts.isBlock(node)) return leaves(node.statements.at(-1));
  return (
    !!node && (ts.isBreakOrContinueStatement(node) || ts.isReturnStatement(node) || ts.isThrowStatement(node))
  );
}
