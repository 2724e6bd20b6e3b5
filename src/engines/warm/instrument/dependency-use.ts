import { isBuiltin } from "node:module";
import { ts } from "ts-morph";
import { nodeAround } from "../../../../mutators/support/syntax.ts";
import type { Span } from "../../../mutants/tokens.ts";

function importedFromPackages(file: ts.SourceFile): Set<string> {
  const names = new Set<string>();
  for (const statement of file.statements) {
    if (!ts.isImportDeclaration(statement) || statement.importClause?.isTypeOnly) continue;
    const from = (statement.moduleSpecifier as ts.StringLiteral).text;
    if (/^([./#~]|@\/)/.test(from) || isBuiltin(from)) continue;
    const { name, namedBindings: bindings } = statement.importClause ?? {};
    const named = bindings && (ts.isNamespaceImport(bindings) ? [bindings] : bindings.elements);
    for (const each of [name, ...(named ?? []).map((binding) => binding.name)])
      if (each) names.add(each.text);
  }
  return names;
}

function rootOf(node: ts.Node): ts.Node {
  const goesOn =
    ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node) || ts.isCallExpression(node);
  if (goesOn || ts.isAwaitExpression(node) || ts.isNonNullExpression(node)) return rootOf(node.expression);
  return ts.isBinaryExpression(node) ? rootOf(node.left) : node;
}

/**
 * Finds edits that may remove or change a statement that only tells a dependency something, as `dayjs.extend(utc)`
 * does. A warm process keeps its dependencies loaded, and they would still remember what the unedited code told them.
 */
export function dependencyUse(file: ts.SourceFile): (span: Span) => boolean {
  const names = importedFromPackages(file);
  const statements: Span[] = [];
  (function visit(node: ts.Node): void {
    const root = ts.isExpressionStatement(node) && rootOf(node.expression);
    if (root && ts.isIdentifier(root) && names.has(root.text)) {
      // An `if` around it decides whether it runs.
      let outer: ts.Node = node;
      while (
        ts.isIfStatement(outer.parent) ||
        (ts.isBlock(outer.parent) && ts.isIfStatement(outer.parent.parent))
      ) {
        outer = outer.parent;
      }
      statements.push({ start: outer.getStart(), end: node.end });
    }
    if (names.size > 0) node.forEachChild(visit);
  })(file);

  return (span) =>
    statements.some((statement) => {
      if (span.end <= statement.start || span.start >= statement.end) return false;
      // A callback that is handed over, and then kept, shows up as stale code at the baseline.
      const callback = ts.findAncestor(nodeAround(file, span).parent, ts.isFunctionLike);
      return !callback || callback.getStart() < statement.start;
    });
}
