import { ts } from "ts-morph";
import { dottedName, isAssignment, wrapped } from "../../mutators/support/syntax.ts";

/** The names of the declarations around a node, innermost first. They are part of each checksum. */
export function declarationNames(node: ts.Node): string[] {
  const names: string[] = [];
  for (let each: ts.Node | undefined = node; each; each = each.parent) {
    const name = ts.isFunctionLike(each) ? functionName(each) : declaredName(each);
    if (name !== undefined && name !== names.at(-1)) names.push(name);
  }
  return names;
}

export function isInFunctionMatching(node: ts.Node, pattern: RegExp): boolean {
  const matches = (each: ts.Node): boolean =>
    ts.isFunctionLike(each) && (functionName(each)?.search(pattern) ?? -1) >= 0;
  return ts.findAncestor(node, matches) !== undefined;
}

/** Its own name, or that of the variable or property that it is assigned to. */
export function functionName(node: ts.SignatureDeclaration): string | undefined {
  if (ts.isConstructorDeclaration(node)) return "constructor";
  if (node.name) return textOf(node.name);
  if (ts.isFunctionDeclaration(node)) return "default";
  const { parent } = wrapped(node);
  if (ts.isExportAssignment(parent)) return "default";
  return isAssignment(parent) ? dottedName(parent.left).split(".").at(-1) : declaredName(parent);
}

function declaredName(node: ts.Node): string | undefined {
  const declares =
    ts.isClassLike(node) ||
    ts.isVariableDeclaration(node) ||
    ts.isPropertyDeclaration(node) ||
    ts.isPropertyAssignment(node) ||
    ts.isModuleDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    ts.isEnumMember(node);
  return declares && node.name ? textOf(node.name) : undefined;
}

function textOf(name: ts.Node): string | undefined {
  if (ts.isComputedPropertyName(name)) return textOf(name.expression) ?? dottedName(name.expression);
  return ts.isMemberName(name) || ts.isLiteralExpression(name) ? name.text : undefined;
}
