// The exported code that a test file can call: what it imports from the project, and all that some sources export.

import { ts } from "ts-morph";
import { finder } from "../../../mutators/support/declared.ts";
import { dottedName } from "../../../mutators/support/syntax.ts";
import { isPlainData } from "../../report/findings/calls.ts";
import { type Entry, studyGlobal } from "../../runtime/core/study.ts";
import { groupBy } from "../../util/collections.ts";
import type { Compile } from "./compiler.ts";
import { parametersOf, type Types } from "./shapes.ts";
import { callsIn, importStatements, type TestFile } from "./test-file.ts";

interface Binding {
  specifier: string;
  /** `default`, or `*` for the whole module. */
  exported: string;
  /** The line to add for it, if the file lacks it. */
  line?: string;
}

export interface Callable {
  entries: Entry[];
  /** By local name. */
  bindings: Map<string, Binding>;
}

export const EXPLORER = "mutest explores";

const identifiersIn = finder(ts.isIdentifier);
const constructionsIn = finder(ts.isNewExpression);

const isOwn = (symbol: ts.Symbol | undefined): boolean =>
  !!symbol?.declarations?.some(
    (each) =>
      !each.getSourceFile().isDeclarationFile && !each.getSourceFile().fileName.includes("/node_modules/"),
  );

const isPublic = ({ valueDeclaration, name }: ts.Symbol): boolean =>
  /^[a-z]\w*$/i.test(name) &&
  !(
    valueDeclaration &&
    ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier
  );

function membersOf({ checker }: Types, type: ts.Type): [string, ts.Type][] {
  return type
    .getProperties()
    .filter((each) => isOwn(each) && isPublic(each))
    .map((each) => [each.name, checker.getTypeOfSymbol(each)]);
}

function entriesOf(types: Types, name: string, type: ts.Type, depth = 0): Omit<Entry, "seeds">[] {
  const called = (callee: string, signature: ts.Signature): Omit<Entry, "seeds">[] => {
    const parameters = parametersOf(types, signature);
    const methods = membersOf(types, signature.getReturnType()).flatMap(([method, own]) =>
      own
        .getCallSignatures()
        .flatMap((each) =>
          [parametersOf(types, each)].flatMap((fields) =>
            fields ? { name: method, parameters: fields } : [],
          ),
        ),
    );
    const getters = signature
      .getReturnType()
      .getProperties()
      .filter((each) => isOwn(each) && isPublic(each) && each.flags & ts.SymbolFlags.GetAccessor);
    const readers = getters.map((each) => ({ name: each.name, parameters: [], isGetter: true }));
    return parameters ? [{ callee, parameters, methods: [...methods, ...readers] }] : [];
  };
  // A component or a hook needs a renderer.
  const isCallable = !/^(use[A-Z]|[A-Z])\w*$/.test(name.replace(/.*\./, ""));
  return [
    ...(isCallable ? type.getCallSignatures().flatMap((each) => called(name, each)) : []),
    ...type.getConstructSignatures().flatMap((each) => called(`new ${name}`, each)),
    ...(depth === 0
      ? membersOf(types, type).flatMap(([member, own]) => entriesOf(types, `${name}.${member}`, own, 1))
      : []),
  ];
}

function importLine(
  { style: { quote, semicolon }, loader }: TestFile,
  local: string,
  { specifier, exported }: Binding,
): string {
  const whole = loader === "await import" ? `{ default: ${local} }` : local;
  const [names, from] = [exported === "default" ? whole : `{ ${local} }`, quote + specifier + quote];
  return (loader ? `const ${names} = ${loader}(${from})` : `import ${names} from ${from}`) + semicolon;
}

/** `specifiers` name the sources, as the file would import them. */
export function callableFrom(tests: TestFile, specifiers: string[], compile: Compile): Callable {
  const file = compile(
    tests,
    `${tests.source.text}\n${specifiers.map((each, at) => `import * as mutest${at} from ${JSON.stringify(each)};`).join("\n")}`,
  );
  const checker = file.getProject().getTypeChecker().compilerObject;
  const tree = file.compilerNode;
  const bindings = new Map<string, Binding>();
  const symbols = new Map<ts.Symbol, string>();
  const resolved = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  function bind(local: string, symbol: ts.Symbol | undefined, binding: Binding): void {
    const target = symbol && resolved(symbol);
    if (
      !target ||
      !isOwn(target) ||
      !(target.flags & ts.SymbolFlags.Value) ||
      symbols.has(target) ||
      bindings.has(local)
    )
      return;
    symbols.set(target, local);
    bindings.set(local, binding);
  }

  const statements = importStatements(tree);
  const added = statements.splice(statements.length - specifiers.length);
  for (const [statement, specifier] of statements) {
    for (const name of identifiersIn(tree).filter(
      ({ pos, end, parent }) =>
        statement.pos <= pos &&
        end <= statement.end &&
        ts.getNameOfDeclaration(parent as ts.Declaration)?.pos === pos,
    )) {
      const { parent } = name;
      const isNamed = ts.isImportSpecifier(parent) || ts.isBindingElement(parent);
      const exported = isNamed
        ? (parent.propertyName ?? name).getText()
        : ts.isImportClause(parent)
          ? "default"
          : "*";
      if (!ts.isTypeOnlyImportDeclaration(parent))
        bind(name.text, checker.getSymbolAtLocation(name), { specifier, exported });
    }
  }
  const taken = new Set(
    identifiersIn(tests.tree).flatMap(({ text, parent }) =>
      ts.isPropertyAccessExpression(parent) ? [] : text,
    ),
  );
  for (const [statement, specifier] of added) {
    const module = checker.getSymbolAtLocation((statement as ts.ImportDeclaration).moduleSpecifier);
    for (const symbol of module ? checker.getExportsOfModule(module) : []) {
      const declaration = resolved(symbol).valueDeclaration;
      const local =
        symbol.name === "default"
          ? declaration && ts.getNameOfDeclaration(declaration)?.getText()
          : symbol.name;
      const binding = { specifier, exported: symbol.name };
      if (local && !taken.has(local))
        bind(local, symbol, { ...binding, line: importLine(tests, local, binding) });
    }
  }

  const types = { checker, names: new Set(bindings.keys()) };
  const made = [...callsIn(tests.tree), ...constructionsIn(tests.tree)].filter((call) =>
    call.arguments?.every(isPlainData),
  );
  const seeds = groupBy(
    made,
    (call) => `${ts.isNewExpression(call) ? "new " : ""}${dottedName(call.expression)}`,
  );
  const entries = [...symbols]
    .flatMap(([symbol, local]) => entriesOf(types, local, checker.getTypeOfSymbol(symbol)))
    .map((entry) => ({
      ...entry,
      seeds: (seeds.get(entry.callee) ?? []).map((call) =>
        call.arguments!.map((each) => each.getText()).join(", "),
      ),
    }));
  return { entries, bindings };
}

/** The file with one more test, which loads the modules and hands them over. */
export function explorerText({ source, style, tree, mayRequire }: TestFile, { bindings }: Callable): string {
  const modules = [...groupBy([...bindings], ([, { specifier }]) => specifier)].map(([specifier, own]) => {
    const path = JSON.stringify(specifier);
    const load = mayRequire
      ? `typeof require === "function" ? require(${path}) : import(${path})`
      : `import(${path})`;
    return `[() => ${load}, ${JSON.stringify(Object.fromEntries(own.map(([local, { exported }]) => [local, exported])))}]`;
  });
  const at = tree.statements[0]?.getStart() ?? source.text.length;
  const test = `${style.test}(${JSON.stringify(EXPLORER)}, () => globalThis.${studyGlobal}.explore([${modules.join(", ")}]));`;
  return `${source.text.slice(0, at)}\n// @ts-nocheck\n${source.text.slice(at)}\n;${test}\n`;
}
