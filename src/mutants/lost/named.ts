// The sources that an edited or deleted test names. Without the base's results, only those are looked at for lost kills.
import { posix } from "node:path";
import { ts } from "ts-morph";
import type { Project } from "../../model/project.ts";
import { memoize, once } from "../../util/collections.ts";
import type { Change } from "../targets/changes.ts";
import { type Imports, specifiersIn } from "../targets/imports.ts";
import { declaresTests, hasTestName, isTestSupport } from "../targets/kinds.ts";
import { isSourceName } from "../targets/paths.ts";
import { mayBeWeaker, parseLoosely } from "./weakening.ts";

const MOCKED =
  /\.(?:mock|doMock|unstable_mockModule|module|requireActual|importActual)\s*\(\s*(["'`])([^"'`\n]+)\1/g;

export interface Named {
  /** The test files that may be weaker, under their old names too. Undefined when that may be any. */
  tests: string[] | undefined;
  sources: Set<string>;
}

/** An index stands for the files from which it passes on a name that the test uses. */
function behind(file: string, words: Set<string>, imports: Imports, seen: Set<string>): string[] {
  if (seen.has(file) || !isSourceName(file)) return [];
  seen.add(file);
  const passedOn = parseLoosely(file, imports.textOf(file))
    .statements.filter(ts.isExportDeclaration)
    .flatMap(({ exportClause, moduleSpecifier }) => {
      const from =
        moduleSpecifier && ts.isStringLiteral(moduleSpecifier)
          ? (imports.resolve(file, moduleSpecifier.text) ?? [])
          : [];
      const names =
        exportClause && (ts.isNamedExports(exportClause) ? exportClause.elements : [exportClause]);
      if (names)
        return names.some(({ name }) => words.has(name.text))
          ? from.flatMap((each) => behind(each, words, imports, seen))
          : [];
      return from
        .flatMap((each) => behind(each, words, imports, seen))
        .filter((each) => exportsAny(imports.textOf(each), words));
    });
  return [file, ...passedOn];
}

function exportsAny(text: string, words: Set<string>): boolean {
  const heads = text.match(/\bexport\s+(\{[^}]*\}|[\w$*\s]+)/g) ?? [];
  return heads.some((head) =>
    (head.endsWith("}")
      ? head.match(/[\w$]+/g)!.slice(1)
      : (head.match(/[\w$]+(?=\s*(extends|implements|$))/g) ?? [])
    ).some((name) => words.has(name)),
  );
}

/** What such a helper imports to make data or a page is not what it tests. */
const checksNothing = (file: string, text: string): boolean =>
  !hasTestName(file) && !declaresTests(text) && !/\b(expect|assert)\b/.test(text);

function namedBy(file: string, text: string, imports: Imports): string[] {
  const imported = checksNothing(file, text) ? [] : specifiersIn(text);
  const specifiers = [...imported, ...Array.from(text.matchAll(MOCKED), ([, , path = ""]) => path)];
  const [words, seen] = [new Set(text.match(/[\w$]+/g)), new Set<string>()];
  return specifiers
    .flatMap((each) => imports.resolve(file, each) ?? [])
    .flatMap((each) => behind(each, words, imports, seen));
}

export function namedByWeakerTests(
  project: Project,
  changes: Change[],
  imports: Imports,
  files: string[],
): Named {
  const isSupport = memoize((file: string) => isTestSupport(project, file));
  const support = once(() => files.filter((file) => isSourceName(file) && isSupport(file)));

  function sourcesOf({ path, before, from = path }: Change): string[] {
    if (!isSourceName(from)) {
      const users = isSupport(path)
        ? support().filter((file) => imports.importedBy(file).includes(path))
        : [];
      return users.flatMap((file) => namedBy(file, imports.textOf(file), imports));
    }
    if (before === undefined) return [];
    const after = imports.textOf(path);
    if (before.includes("import.meta.vitest")) return mayBeWeaker(path, before, after) ? [path] : [];
    if (!isSupport(from) && !declaresTests(before)) return [];
    // Under another ending, or in another folder, the runner may no longer find it.
    const endingOf = (file: string): string => posix.basename(file).replace(/^[^.]*/, "");
    const isMoved = posix.dirname(from) !== posix.dirname(path) || endingOf(from) !== endingOf(path);
    return isMoved || mayBeWeaker(path, before, after)
      ? [...namedBy(from, before, imports), ...namedBy(path, after, imports)]
      : [];
  }

  /** A helper that no test file imports, or that stands in for a module, is loaded by the runner itself. */
  function testsUsing({ path, before = "", from = path }: Change): string[] | undefined {
    if (declaresTests(before) || before.includes("import.meta.vitest")) return [from, path];
    const standsIn =
      imports.fileAt(path.replace("__mocks__/", "")) !== undefined || path.startsWith("__mocks__/");
    if (path.includes("__mocks__/") && standsIn) return undefined;
    const users = support().filter((file) => imports.closureOf([file], isSupport).has(path));
    const tests = users.filter((file) => declaresTests(imports.textOf(file)));
    const imported = imports.closureOf(tests, isSupport);
    return tests.length > 0 && users.every((file) => imported.has(file)) ? tests : undefined;
  }

  const weaker = changes
    .map((change) => ({ change, sources: sourcesOf(change) }))
    .filter(({ sources }) => sources[0]);
  const tests = weaker.map(({ change }) => testsUsing(change));
  return {
    tests: tests.every((each) => each !== undefined) ? tests.flat() : undefined,
    sources: new Set(weaker.flatMap(({ sources }) => sources)),
  };
}
