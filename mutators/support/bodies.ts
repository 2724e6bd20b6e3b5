import { type Block, type Node, ts } from "ts-morph";
import { type Edit, replace } from "../../src/model/mutator.ts";
import { isDirective } from "./syntax.ts";

/** Empties a block, or a body without braces. */
export function* emptyBody(body: Node | undefined): Iterable<Edit> {
  if (!body || isEmpty(body.compilerNode) || callsSuper(body.compilerNode)) return;
  const kept = hoistedVariables([body.compilerNode]);
  yield replace(body, kept ? `{ ${kept}}` : "{}");
}

function isEmpty(node: ts.Node): boolean {
  return ts.isEmptyStatement(node) || (ts.isBlock(node) && node.statements.every(isEmpty));
}

/** A `var` belongs to the whole function, so its name has to outlive the statements that are removed. */
export function hoistedVariables(removed: readonly ts.Node[]): string {
  const names = new Set<string>();
  const bind = (name: ts.BindingName): void => {
    if (ts.isIdentifier(name)) names.add(name.text);
    else for (const element of name.elements) if (ts.isBindingElement(element)) bind(element.name);
  };
  const visit = (node: ts.Node): void => {
    if (ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped)) {
      for (const { name } of node.declarations) bind(name);
    } else if (!ts.isFunctionLike(node) && !ts.isClassLike(node) && !ts.isExpression(node)) {
      node.forEachChild(visit);
    }
  };
  removed.forEach(visit);
  return names.size > 0 ? `var ${[...names].join(", ")}; ` : "";
}

/** A semicolon still ends the statement before, in code that has none. A body without braces needs a block. */
export function removeStatement(statement: Node): Edit {
  return replace(statement, "statements" in statement.compilerNode.parent ? ";" : "{}");
}

/** Whether a statement calls `super(...)`, without which a constructor can only throw. */
export function callsSuper(node: ts.Node): boolean {
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.SuperKeyword) return true;
  return !ts.isClassLike(node) && (node.forEachChild(callsSuper) ?? false);
}

/** Puts `code` in place of a function's statements. Directives stay, and so does all up to a call of `super`. */
export function* replaceFunctionBody(body: Block, code: string): Iterable<Edit> {
  const { statements, parent } = body.compilerNode;
  const afterSuper = ts.isConstructorDeclaration(parent) ? statements.findLastIndex(callsSuper) + 1 : 0;
  const first = statements.findIndex(
    (each, index) => index >= afterSuper && !isDirective(each) && !isEmpty(each),
  );
  if (first === -1) return;
  const kept = statements
    .slice(0, first)
    .filter((each) => !isEmpty(each))
    .map((each) => each.getText().replace(/;?$/, ";"));
  const text = [...kept, code].join(" ").trim();
  yield replace(body, text ? `{ ${text} }` : "{}");
}
