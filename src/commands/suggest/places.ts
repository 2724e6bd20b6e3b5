// The places in a test file at which an assertion could be added, and what is in sight there.

import { ts } from "ts-morph";
import { chainOf } from "../../../mutators/support/calls.ts";
import { dottedName, isWrapper } from "../../../mutators/support/syntax.ts";
import { RESULT, studyGlobal } from "../../runtime/core/study.ts";
import { endOfLine } from "./insert.ts";
import { callsIn, importStatements, isTestCall, type TestFile } from "./test-file.ts";

export interface Place {
  test: ts.CallExpression;
  title: string;
  callback: ts.ArrowFunction | ts.FunctionExpression;
  /** The test's statements up to here. */
  before: ts.Statement[];
  /** Where a copy of the test belongs in the user's file. */
  at: number;
  /** A call in the next statement whose result is seen. Without one, the variables are. */
  call?: ts.Expression;
  /** The nearest first. */
  variables: string[];
}

const ASSERTION = /^(expect|assert|strict|t\.assert)\b/;

/** The next step may undo what such a one shows. */
const CHANGES_PAGE =
  /\b(\w*[rR]ender(?!Hook)\w*|mount|act|waitFor)\(|\b(fireEvent|userEvent|user)\.\w+\(|\.findBy/;

export function isAssertion(statement: ts.Statement): boolean {
  if (!ts.isExpressionStatement(statement)) return false;
  const { expression } = statement;
  return ASSERTION.test(
    chainOf(ts.isAwaitExpression(expression) ? expression.expression : expression).join("."),
  );
}

function namesIn(name: ts.BindingName): string[] {
  return ts.isIdentifier(name)
    ? [name.text]
    : name.elements.flatMap((each) => (ts.isBindingElement(each) ? namesIn(each.name) : []));
}

export const declaredBy = (statements: readonly ts.Statement[]): string[] =>
  statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations.flatMap(({ name }) => namesIn(name)))
    .reverse();

/** Of the imports, only a mock has anything to show. */
function namesAround(node: ts.Node): string[] {
  if (!ts.isSourceFile(node))
    return [...(ts.isBlock(node) ? declaredBy(node.statements) : []), ...namesAround(node.parent)];
  const mocked = callsIn(node).flatMap((call) =>
    /^(vi|jest)\.(mock|doMock|unstable_mockModule)$/.test(dottedName(call.expression))
      ? call.arguments[0]?.getText().slice(1, -1)
      : [],
  );
  const imported = node.statements
    .filter(ts.isImportDeclaration)
    .filter(({ moduleSpecifier }) => mocked.includes(moduleSpecifier.getText().slice(1, -1)));
  const names = imported.flatMap(({ importClause: clause }) => {
    if (!clause || clause.isTypeOnly) return [];
    const { name, namedBindings: bindings } = clause;
    const own = !bindings
      ? []
      : ts.isNamedImports(bindings)
        ? bindings.elements.filter((each) => !each.isTypeOnly)
        : [bindings];
    return [name?.text ?? [], ...own.map((each) => each.name.text)].flat();
  });
  const required = new Set(
    importStatements(node).flatMap(([statement, specifier]) => (mocked.includes(specifier) ? [] : statement)),
  );
  return [...declaredBy(node.statements.filter((each) => !required.has(each))), ...names];
}

/** The call whose result a statement drops, or looks at a part of. With `mayThrow`, also one that it waits for or expects to throw. */
export function callIn(statement: ts.Statement, mayThrow = false): ts.Expression | undefined {
  if (!ts.isExpressionStatement(statement)) return undefined;
  let value: ts.Node = statement.expression;
  if (isAssertion(statement)) {
    const calls = callsIn(statement.getSourceFile()).filter(
      (call) => statement.pos <= call.pos && call.end <= statement.end,
    );
    const subject = calls.findLast((call) =>
      /^(expect|(assert|strict|t\.assert)(\.\w+)?)$/.test(dottedName(call.expression)),
    )?.arguments[0];
    if (!subject || (!mayThrow && /\.(rejects|resolves)\b/.test(statement.getText()))) return undefined;
    value = mayThrow && ts.isArrowFunction(subject) ? subject.body : subject;
  }
  while (
    isWrapper(value) ||
    ts.isPropertyAccessExpression(value) ||
    ts.isElementAccessExpression(value) ||
    ts.isVoidExpression(value)
  )
    value = value.expression;
  const called = ts.isAwaitExpression(value) ? value.expression : value;
  const isOwn =
    ts.isCallOrNewExpression(called) &&
    !/^(vi|jest|screen|fireEvent|userEvent|user|render|act|waitFor|console|within)$/.test(
      chainOf(called)[0]!,
    );
  return isOwn ? (value as ts.Expression) : undefined;
}

export function placesIn({ tree }: TestFile): Place[] {
  return callsIn(tree)
    .filter(isTestCall)
    .flatMap((test): Place[] => {
      const [title, callback] = test.arguments;
      if (!title || !ts.isStringLiteralLike(title) || !callback || !ts.isExpressionStatement(test.parent))
        return [];
      if ((!ts.isArrowFunction(callback) && !ts.isFunctionExpression(callback)) || !ts.isBlock(callback.body))
        return [];
      const { statements } = callback.body;
      // A test in a loop has many runs, and one that waits for a callback does not end at its last line.
      const isRepeated = ts.findAncestor(
        test,
        (each) =>
          ts.isIterationStatement(each, false) ||
          (ts.isCallExpression(each) && /(forEach|each|for)$/.test(chainOf(each).at(-1)!)),
      );
      if (
        isRepeated ||
        /^(done|cb)$/.test(callback.parameters.at(-1)?.name.getText() ?? "") ||
        statements.some(ts.isReturnStatement)
      )
        return [];
      const own = { test, title: title.text, callback, at: endOfLine(tree.text, test.parent.end) };
      const outer = namesAround(test.parent);
      return [
        ...statements.flatMap((statement, at): Place[] => {
          const call = callIn(statement);
          return call ? [{ ...own, before: statements.slice(0, at), call, variables: [RESULT] }] : [];
        }),
        ...statements.flatMap((statement, at): Place[] => {
          const before = statements.slice(0, at + 1);
          const isWorthALook = at === statements.length - 1 || CHANGES_PAGE.test(statement.getText());
          return isWorthALook
            ? [{ ...own, before, variables: [...new Set([...declaredBy(before), ...outer])] }]
            : [];
        }),
      ];
    });
}

/** The file with a call at each place that hands over the values there. */
export function observedText({ source, tree }: TestFile, places: Place[]): string {
  const hook = `globalThis.${studyGlobal}`;
  const insertions = places.flatMap(({ call, before, variables }, id): [number, string][] => {
    if (call && ts.isExpressionStatement(call.parent))
      return [
        [call.getStart(), `try { ${hook}.through(${id}, `],
        [call.end, `) } catch (error) { throw ${hook}.threw(${id}, error) }`],
      ];
    if (call)
      return [
        [call.getStart(), `${hook}.through(${id}, `],
        [call.end, ")"],
      ];
    return [
      [
        before.at(-1)!.end,
        `;${hook}.see(${id}, { ${variables.map((name) => `${name}: () => ${name}`).join(", ")} });`,
      ],
    ];
  });
  const all: [number, string][] = [
    [tree.statements[0]?.getStart() ?? 0, "\n// @ts-nocheck\n"],
    ...insertions,
  ];
  return all
    .toSorted((a, b) => a[0] - b[0])
    .reduceRight((text, [at, added]) => text.slice(0, at) + added + text.slice(at), source.text);
}

/** A test like that of the place, with other lines in it. `title` is code. */
export function copyOfTest(
  { source: { text }, style }: TestFile,
  { test, callback }: Place,
  title: string,
  lines: string[],
): string {
  const margin = /[ \t]*$/.exec(text.slice(Math.max(0, test.getStart() - 200), test.getStart()))![0];
  return [
    `${margin}${test.expression.getText()}(${title}, ${text.slice(callback.getStart(), callback.body.getStart())}{`,
    ...lines.map((line) => margin + style.indent + line),
    `${margin}}${text.slice(callback.end, test.end)}${style.semicolon}`,
  ]
    .join("\n")
    .replaceAll("\r\n", "\n");
}
