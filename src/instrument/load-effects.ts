// Some edits change what loading their file does, though the edited code never runs, so no probe can tell.
import { ts } from "ts-morph";
import type { Mutant } from "../model/mutant.ts";
import type { Span } from "../mutants/tokens.ts";
import { addTo } from "../util/collections.ts";

type Edit = Pick<Mutant, "start" | "end" | "replacement">;

/** Node finds a CommonJS module's exports in its text, and runners move a call of `mock` to the top of its file. */
export const readFromText = /\bexports\b|\b(vi|jest)\s*\.\s*(mock|unmock|hoisted)\b/g;

function importedNames(statement: ts.Statement): ts.Identifier[] {
  if (ts.isImportEqualsDeclaration(statement)) return [statement.name];
  if (!ts.isImportDeclaration(statement)) return [];
  const { name, namedBindings: bindings } = statement.importClause ?? {};
  const named = bindings && (ts.isNamespaceImport(bindings) ? [bindings] : bindings.elements);
  return [...(name ? [name] : []), ...(named ?? []).map((binding) => binding.name)];
}

/** The `a` of `x.a` or of `{ a: 1 }` is no use of a variable, nor is a name that is being declared. */
function isUse(node: ts.Identifier): boolean {
  const { name, propertyName, label } = node.parent as {
    name?: ts.Node;
    propertyName?: ts.Node;
    label?: ts.Node;
  };
  return ts.isShorthandPropertyAssignment(node.parent) || ![name, propertyName, label].includes(node);
}

/** The node within which a declaration hides an import of the same name. A wider one is as safe. */
function scopeOf({ parent }: ts.Identifier): ts.Node | undefined {
  const declares =
    ts.isVariableDeclaration(parent) ||
    ts.isParameter(parent) ||
    ts.isBindingElement(parent) ||
    ts.isFunctionDeclaration(parent) ||
    ts.isFunctionExpression(parent) ||
    ts.isClassLike(parent);
  return declares ? (ts.findAncestor(parent.parent, ts.isFunctionLike) ?? parent.getSourceFile()) : undefined;
}

/** For each import, where its name occurs, and which of those places surely keep the compiler from dropping it. */
function usesOfImports(file: ts.SourceFile): { name: string; all: Span[]; sure: Span[] }[] {
  const names = new Set(file.statements.flatMap(importedNames).map(({ text }) => text));
  const [uses, hiding] = [new Map<string, ts.Node[]>(), new Map<string, ts.Node[]>()];
  (function visit(node: ts.Node): void {
    if (ts.isPartOfTypeNode(node) || importedNames(node as ts.Statement).length > 0) return;
    if (ts.isIdentifier(node) && names.has(node.text)) {
      const scope = isUse(node) ? undefined : scopeOf(node);
      if (isUse(node)) addTo(uses, node.text, node);
      if (scope) addTo(hiding, node.text, scope);
    }
    node.forEachChild(visit);
  })(file);

  const spanOf = (node: ts.Node): Span => ({ start: node.getStart(), end: node.end });
  return [...uses].map(([name, nodes]) => {
    const isHidden = (node: ts.Node): boolean =>
      hiding.get(name)?.some(({ pos, end }) => pos <= node.pos && node.end <= end) ?? false;
    return { name, all: nodes.map(spanOf), sure: nodes.filter((node) => !isHidden(node)).map(spanOf) };
  });
}

const countIn = (text: string): number => text.match(readFromText)?.length ?? 0;

/** Finds edits that act as their file loads. Most take away an import's last use, so that the compiler drops it. */
export function loadEffects(file: ts.SourceFile): (edit: Edit) => boolean {
  const imports = usesOfImports(file);
  return ({ start, end, replacement }) => {
    const isWithin = (use: Span): boolean => use.start < end && start < use.end;
    // A name in a string or after a dot is no use.
    const kept = (): string[] => replacement.replace(/(["'`]).*?\1|\.\s*[\w$]+/gs, " ").split(/[^\w$]+/);
    return (
      countIn(replacement) < countIn(file.text.slice(start, end)) ||
      imports.some(
        ({ name, all, sure }) => all.some(isWithin) && sure.every(isWithin) && !kept().includes(name),
      )
    );
  };
}

/** Differs between two versions of a file if an edit inside a function has changed what loading it does. */
export function loadSummary(file: ts.SourceFile): string {
  const used = usesOfImports(file).map(({ name, sure }) => `${name} ${sure.length > 0}`);
  const fromText = file.text.match(new RegExp(`(?:${readFromText.source})[^=\\n]*`, "g")) ?? [];
  return [...used.sort(), ...fromText].join();
}
