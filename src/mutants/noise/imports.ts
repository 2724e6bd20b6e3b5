import { ts } from "ts-morph";
import { unwrap } from "../../../mutators/support/syntax.ts";

export interface Imported {
  module: string;
  /** As the module exports it. It is `default` for the module as a whole too. */
  name: string;
}

/** Where an expression such as `a.b(c).d` gets its first name from. For `ns.b`, that is the export `b`. */
export type ImportOf = (expression: ts.Node) => Imported | undefined;

/** Reads the `import` declarations of a file, and the `require` calls at its top level. */
export function importsIn(tree: ts.SourceFile): ImportOf {
  const imports = new Map<string, Imported>();
  for (const statement of tree.statements) {
    for (const [local, imported] of importedBy(statement)) imports.set(local, imported);
  }

  return function importOf(expression): Imported | undefined {
    const node = unwrap(expression);
    if (ts.isIdentifier(node)) return imports.get(node.text);
    if (ts.isCallOrNewExpression(node)) return requiredBy(node) ?? importOf(node.expression);
    if (!ts.isPropertyAccessExpression(node)) return undefined;
    const owner = importOf(node.expression);
    return owner?.name === "default" ? { ...owner, name: node.name.text } : owner;
  };
}

function* importedBy(statement: ts.Statement): Iterable<[string, Imported]> {
  if (ts.isImportDeclaration(statement) && ts.isStringLiteral(statement.moduleSpecifier)) {
    const module = statement.moduleSpecifier.text;
    const { name, namedBindings } = statement.importClause ?? {};
    if (name) yield [name.text, { module, name: "default" }];
    if (namedBindings && ts.isNamedImports(namedBindings)) yield* named(module, namedBindings.elements);
    else if (namedBindings) yield [namedBindings.name.text, { module, name: "default" }];
  } else if (ts.isVariableStatement(statement)) {
    for (const { name, initializer } of statement.declarationList.declarations) {
      const whole = initializer && requiredBy(unwrap(initializer));
      if (whole && ts.isIdentifier(name)) yield [name.text, whole];
      else if (whole && ts.isObjectBindingPattern(name)) yield* named(whole.module, name.elements);
    }
  }
}

function named(
  module: string,
  elements: readonly (ts.ImportSpecifier | ts.BindingElement)[],
): [string, Imported][] {
  return elements.map(({ name, propertyName = name }) => [
    name.getText(),
    { module, name: propertyName.getText() },
  ]);
}

function requiredBy(node: ts.Node): Imported | undefined {
  if (!ts.isCallExpression(node) || !ts.isIdentifier(node.expression)) return undefined;
  const [path] = node.arguments;
  return node.expression.text === "require" && path && ts.isStringLiteral(path)
    ? { module: path.text, name: "default" }
    : undefined;
}
