// A module that only declares things does nothing as it loads. So an edit that drops its import needs no real text.
import { join, posix } from "node:path";
import { ts } from "ts-morph";
import { unwrap } from "../../mutators/support/syntax.ts";
import { readText } from "../model/source.ts";
import { memoize } from "../util/collections.ts";
import { orElse } from "../util/disk.ts";
import { loadedSpecifiers } from "./load-effects.ts";

/** Given the inputs of a unit that loads the edited file, says whether it might notice the dropped imports all the same. */
export type ActsIn = (inputs: readonly string[]) => boolean;

/** Undefined unless all that these specifiers in `file` lead to is inert. */
export type InertImports = (file: string, specifiers: string[]) => ActsIn | undefined;

const keywords = [ts.SyntaxKind.TrueKeyword, ts.SyntaxKind.FalseKeyword, ts.SyntaxKind.NullKeyword];
const mockCall = /[mM]ock\w*\s*(?:<.*>)?\(\s*(?:import\s*\(\s*)?["'`]([^"'`]+)/g;

function isInertValue(expression: ts.Node): boolean {
  const node = unwrap(expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isInertValue);
  if (!ts.isObjectLiteralExpression(node))
    return ts.isFunctionLike(node) || ts.isLiteralExpression(node) || keywords.includes(node.kind);
  return node.properties.every(
    (each) =>
      ts.isPropertyAssignment(each) &&
      !ts.isComputedPropertyName(each.name) &&
      isInertValue(each.initializer),
  );
}

function isInert(node: ts.Statement): boolean {
  if (ts.isVariableStatement(node))
    return node.declarationList.declarations.every(
      ({ name, initializer }) => ts.isIdentifier(name) && (!initializer || isInertValue(initializer)),
    );
  if (ts.isExportAssignment(node)) return ts.isIdentifier(node.expression) || isInertValue(node.expression);
  return [
    ts.isImportDeclaration,
    ts.isExportDeclaration,
    ts.isFunctionDeclaration,
    ts.isInterfaceDeclaration,
    ts.isTypeAliasDeclaration,
  ].some((test) => test(node));
}

/** The last part of a path that a specifier for it must have. */
const nameOf = (path: string): string => posix.basename(path.replace(/\.\w+$/, "").replace(/\/index$/, ""));

export function inertImports(root: string): InertImports {
  const textOf = memoize((file: string) => orElse(() => readText(join(root, file)), undefined));
  const mockedBy = memoize((file: string) =>
    /\.[cm]?[jt]sx?$/.test(file)
      ? Array.from((textOf(file) ?? "").matchAll(mockCall), ([, path = ""]) => nameOf(path))
      : [],
  );

  /** A file with JSX imports more than it says. */
  function resolve(from: string, specifier: string): string | undefined {
    const path = posix.join(posix.dirname(from), specifier).replace(/\.[jt]s$/, "");
    const candidates = specifier.startsWith(".") ? [`${path}.ts`, `${path}/index.ts`] : [];
    return candidates.find((file) => textOf(file) !== undefined);
  }

  /** Undefined for a module that is not inert. */
  const importsOf = memoize((file: string) => {
    const tree = ts.createSourceFile(file, textOf(file) ?? "", ts.ScriptTarget.Latest, true);
    return tree.statements.every(isInert)
      ? loadedSpecifiers(tree).map((each) => resolve(file, each))
      : undefined;
  });

  return (file, specifiers) => {
    const closure = new Set(specifiers.map((each) => resolve(file, each)));
    const files: string[] = [];
    // A set's loop visits what is added on the way.
    for (const each of closure) {
      const imports = each === undefined ? undefined : importsOf(each);
      if (each === undefined || !imports) return undefined;
      files.push(each);
      for (const next of imports) closure.add(next);
    }
    const names = new Set(files.map(nameOf));
    // The runner may have found other files, or have run a mock's factory for one.
    return (inputs) =>
      !files.every((each) => inputs.includes(each)) ||
      inputs.some((input) => mockedBy(input).some((name) => names.has(name)));
  };
}
