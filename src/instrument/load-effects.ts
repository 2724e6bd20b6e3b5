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

function isCalled(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) return parent.expression === node;
  return ts.isJsxOpeningLikeElement(parent) && /^[A-Z]/.test(node.getText());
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

interface Uses {
  name: string;
  all: Span[];
  /** Those that surely keep the compiler from dropping the name. */
  sure: Span[];
  /** Those of them that need a value at run time, as a `const enum` does not. */
  ofValue: Span[];
}

/** For each imported name that occurs outside types, where it does. */
function usesOfImports(file: ts.SourceFile): Uses[] {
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
    const sure = nodes.filter((node) => !isHidden(node));
    return {
      name,
      all: nodes.map(spanOf),
      sure: sure.map(spanOf),
      ofValue: sure.filter(isCalled).map(spanOf),
    };
  });
}

const countIn = (text: string): number => text.match(readFromText)?.length ?? 0;

function specifierOf(statement: ts.Statement): string {
  const { moduleSpecifier } = statement as { moduleSpecifier?: ts.Node };
  return moduleSpecifier && ts.isStringLiteral(moduleSpecifier) ? moduleSpecifier.text : "";
}

/** The modules that a file loads, when the compiler drops the imports that only types use. */
export function loadedSpecifiers(file: ts.SourceFile): string[] {
  const used = new Set(usesOfImports(file).map(({ name }) => name));
  return file.statements
    .filter((each) => {
      if (ts.isExportDeclaration(each)) return each.moduleSpecifier && !each.isTypeOnly;
      const isUsed = importedNames(each).some(({ text }) => used.has(text));
      return ts.isImportDeclaration(each) && (!each.importClause || isUsed);
    })
    .map(specifierOf);
}

/** Whether the edit takes away something that is read from its file's text. */
export const changesReadText = (file: ts.SourceFile, { start, end, replacement }: Edit): boolean =>
  countIn(replacement) < countIn(file.text.slice(start, end));

/** Gives the specifiers of the imports that lose their last use by an edit, so that the compiler may drop them. */
export function droppedImports(file: ts.SourceFile): (edit: Edit) => string[] {
  const uses = usesOfImports(file);
  const imports = file.statements.flatMap((statement) => {
    const names = importedNames(statement).map(({ text }) => text);
    const own = uses.filter(({ name }) => names.includes(name));
    return own.length > 0 ? { specifier: specifierOf(statement), own } : [];
  });
  return ({ start, end, replacement }) => {
    const isWithin = (use: Span): boolean => use.start < end && start < use.end;
    // A name in a string or after a dot is no use.
    const kept = (): string[] => replacement.replace(/(["'`]).*?\1|\.\s*[\w$]+/gs, " ").split(/[^\w$]+/);
    const isLost = ({ name, all, sure }: Uses): boolean =>
      all.some(isWithin) && sure.every(isWithin) && !kept().includes(name);
    return imports
      .filter(({ own }) => own.some(isLost) && own.every(({ ofValue }) => ofValue.every(isWithin)))
      .map(({ specifier }) => specifier);
  };
}

/** Finds edits that act as their file loads. */
export function loadEffects(file: ts.SourceFile): (edit: Edit) => boolean {
  const dropped = droppedImports(file);
  return (edit) => changesReadText(file, edit) || dropped(edit).length > 0;
}

/** Differs between two versions of a file if an edit inside a function has changed what loading it does. */
export function loadSummary(file: ts.SourceFile): string {
  const used = usesOfImports(file).map(({ name, sure }) => `${name} ${sure.length > 0}`);
  const fromText = file.text.match(new RegExp(`(?:${readFromText.source})[^=\\n]*`, "g")) ?? [];
  return [...used.sort(), ...fromText].join();
}
