// Finds what a name refers to within its file, without a type checker.
import { ts } from "ts-morph";
import { addTo, memoize } from "../../util/collections.ts";

export interface Scopes {
  /** Undefined for a global, or for anything else that the file does not make itself. */
  declarationOf(name: ts.Identifier): ts.Node | undefined;
  /** Every identifier with this text, whatever it refers to. */
  named(text: string): readonly ts.Identifier[];
}

const isFunctionScope = (node: ts.Node): boolean =>
  ts.isFunctionLike(node) ||
  ts.isClassStaticBlockDeclaration(node) ||
  ts.isModuleBlock(node) ||
  ts.isSourceFile(node);

const isBlockScope = (node: ts.Node): boolean =>
  isFunctionScope(node) ||
  ts.isBlock(node) ||
  ts.isCaseBlock(node) ||
  ts.isCatchClause(node) ||
  ts.isIterationStatement(node, false);

export const functionScopeOf = (node: ts.Node): ts.Node | undefined =>
  ts.findAncestor(node.parent, isFunctionScope);

/** The node within which a declaration's name can be used. Undefined for a node that declares no variable. */
function scopeOf(node: ts.Node): ts.Node | undefined {
  if (ts.isFunctionExpression(node) || ts.isClassExpression(node)) return node;
  if (ts.isImportClause(node) || ts.isImportSpecifier(node) || ts.isNamespaceImport(node))
    return node.getSourceFile();
  if (ts.isBindingElement(node)) return scopeOf(node.parent.parent);
  const isVar =
    ts.isVariableDeclaration(node) &&
    ts.isVariableDeclarationList(node.parent) &&
    !(node.parent.flags & ts.NodeFlags.BlockScoped);
  if (isVar) return functionScopeOf(node);
  const declares =
    ts.isVariableDeclaration(node) ||
    ts.isParameter(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isClassDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    ts.isImportEqualsDeclaration(node);
  return declares ? ts.findAncestor(node.parent, isBlockScope) : undefined;
}

export const hasModifier = (declaration: ts.Node, flags: ts.ModifierFlags): boolean =>
  (ts.getCombinedModifierFlags(declaration as ts.Declaration) & flags) !== 0;

export function scopesOf(file: ts.SourceFile): Scopes {
  const identifiers = new Map<string, ts.Identifier[]>();
  (function visit(node: ts.Node): void {
    if (ts.isIdentifier(node)) addTo(identifiers, node.text, node);
    node.forEachChild(visit);
  })(file);
  const named = (text: string): ts.Identifier[] => identifiers.get(text) ?? [];

  const declaredIn = memoize((text: string) => {
    const names = named(text).filter((name) => (name.parent as ts.NamedDeclaration).name === name);
    return new Map(names.map(({ parent }) => [scopeOf(parent), parent]));
  });

  return {
    named,
    declarationOf(name) {
      const declared = declaredIn(name.text);
      const scope = ts.findAncestor(name, (node) => declared.has(node));
      const declaration = scope && declared.get(scope);
      return declaration && !hasModifier(declaration, ts.ModifierFlags.Ambient) ? declaration : undefined;
    },
  };
}
