// A test file that tests are to be added to: how it is written, and what it imports.

import { posix } from "node:path";
import { ts } from "ts-morph";
import { finder } from "../../../mutators/support/declared.ts";
import { dottedName } from "../../../mutators/support/syntax.ts";
import type { RunnerName } from "../../model/options.ts";
import type { Source } from "../../model/source.ts";
import { parseSource } from "../../mutants/parse.ts";

export interface Style {
  /** `it` or `test`. */
  test: string;
  /** `expect` as Jest has it, `expect` as Chai has it, or the name of an `assert`. */
  assertions: { kind: "jest" | "chai" | "assert"; name: string };
  quote: '"' | "'";
  semicolon: ";" | "";
  indent: string;
}

export interface TestFile {
  source: Source;
  tree: ts.SourceFile;
  style: Style;
  /** The unit that runs it, and that unit's file. A new file is tried out in place of a neighbour. */
  unit: string;
  runsAs: string;
  /** How it imports. A file that mocks ES modules must load them after that. */
  loader?: "require" | "await import";
  mayRequire: boolean;
}

const FRAMEWORK = /^(vitest|vite-plus\/test|@jest\/globals|mocha|chai|node:test|(node:)?assert(\/strict)?)$/;

export const callsIn = finder(ts.isCallExpression);
export const isTestCall = (call: ts.CallExpression): boolean =>
  /^(it|test)$/.test(dottedName(call.expression));

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

function styleOf(tree: ts.SourceFile, runner: RunnerName): Style {
  const { text } = tree;
  const test =
    count(text, /(?<![\w.])it(\.each)?\s*[(`]/g) > count(text, /(?<![\w.])test(\.each)?\s*[(`]/g) ||
    (runner === "mocha" && !/^\s*test\(/m.test(text))
      ? "it"
      : "test";
  const assert = /(?<![\w.])(assert|strict)[.(]/.exec(text)?.[1];
  const usesExpect = /(?<![\w.])expect\s*\(/.test(text) || (!assert && /vitest|jest/.test(runner));
  const isChai = count(text, /\)\s*\.(not\.)?to\.\w/g) > count(text, /\)\s*\.to[A-Z]/g);
  return {
    test,
    assertions: usesExpect
      ? { kind: isChai ? "chai" : "jest", name: "expect" }
      : { kind: "assert", name: assert ?? "assert" },
    quote:
      count(text, /(from |require\(|\b(it|test|describe)\()'/g) >
      count(text, /(from |require\(|\b(it|test|describe)\()"/g)
        ? "'"
        : '"',
    semicolon: count(text, /\);\r?$/gm) >= count(text, /\)\r?$/gm) ? ";" : "",
    indent: /^(\t| {2,4})(?=[^\s*])/m.exec(text)?.[1] ?? "  ",
  };
}

const requiredBy = (statement: ts.Statement): string | undefined =>
  ts.isVariableStatement(statement)
    ? /=\s*(?:require|await import)\(["']([^"']+)["']\)/.exec(statement.getText())?.[1]
    : undefined;

/** The statements that import something, each with its specifier. */
export function importStatements({ statements }: ts.SourceFile): [ts.Statement, string][] {
  return statements.flatMap((each): [ts.Statement, string][] => {
    const specifier = ts.isImportDeclaration(each)
      ? (each.moduleSpecifier as ts.StringLiteral).text
      : requiredBy(each);
    return specifier === undefined ? [] : [[each, specifier]];
  });
}

export function readTestFile(source: Source, unit: string, runner: RunnerName): TestFile {
  const tree = parseSource(source).compilerNode;
  const isDynamic = tree.statements.some(
    (each) => requiredBy(each) && each.getText().includes("await import("),
  );
  const usesRequire = !tree.statements.some(ts.isImportDeclaration) && tree.text.includes("require(");
  const loader = isDynamic ? "await import" : usesRequire ? "require" : undefined;
  return {
    source,
    tree,
    style: styleOf(tree, runner),
    unit,
    runsAs: source.file,
    loader,
    mayRequire: runner !== "vitest",
  };
}

/** An empty file beside `model`, named after a source, that imports the framework as `model` does. */
export function newTestFile(
  model: TestFile,
  sourceFile: string,
  isTaken: (file: string) => boolean,
): TestFile {
  const { dir, base } = posix.parse(model.source.file);
  const suffix = /([-_.](test|spec))?\.\w+$/.exec(base)![0];
  const parts = sourceFile.replace(/\.\w+$/, "").split("/");
  const names = [1, 2, 3].map((length) => parts.slice(-length).join("-"));
  const file = [...names, ...names.map((name) => `${name}-cases`)]
    .map((name) => posix.join(dir, name + suffix))
    .find((each) => !isTaken(each));
  const wanted = new RegExp(
    `^(${model.style.test}|${model.style.assertions.name})$|\\bas (${model.style.assertions.name})$`,
  );
  const lines = importStatements(model.tree)
    .filter(([, specifier]) => FRAMEWORK.test(specifier))
    .map(([statement]) =>
      statement
        .getText()
        .replace(
          /\{([^}]*)\}/,
          (_, list: string) =>
            `{ ${list
              .split(",")
              .map((name) => name.trim())
              .filter((name) => wanted.test(name))
              .join(", ")} }`,
        )
        .replace(/, \{ +\}/, ""),
    )
    .filter((line) => !/\{ +\}/.test(line));
  const pragma = /@(jest|vitest)-environment \S+/.exec(model.source.text)?.[0];
  const text = [...(pragma ? [`/** ${pragma} */`] : []), ...lines].map((line) => `${line}\n`).join("");
  const source: Source = { file: file ?? posix.join(dir, parts.join("-") + suffix), text, encoding: "utf8" };
  return { ...model, source, tree: parseSource(source).compilerNode };
}

/** How `model` would name a source in an import. */
export function specifierFor(file: string, { source }: TestFile, model: TestFile): string {
  const path = posix.relative(posix.dirname(`/${source.file}`), `/${file}`).replace(/^(?!\.\.\/)/, "./");
  const endings = importStatements(model.tree).flatMap(([, specifier]) =>
    specifier.startsWith(".") ? posix.extname(specifier) : [],
  );
  if (endings.some((each) => /^\.[cm]?tsx?$/.test(each))) return path;
  if (endings.some((each) => /^\.[cm]?js$/.test(each)) || /\.[cm][jt]s$/.test(path))
    return path.replace(/\.([cm]?)tsx?$/, ".$1js");
  return path.replace(/(\/index)?\.\w+$/, "");
}
