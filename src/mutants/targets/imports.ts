// Which project files a file imports, by its text alone. It may find too many, and is used only to take in more.
import { createRequire, isBuiltin } from "node:module";
import { join, posix } from "node:path";
import { createPathsMatcher, parseTsconfig } from "get-tsconfig";
import type { Package, Project } from "../../model/project.ts";
import { readText } from "../../model/source.ts";
import { packageOf } from "../../project/find.ts";
import { readManifest } from "../../project/manifest.ts";
import { memoize } from "../../util/collections.ts";
import { orElse } from "../../util/disk.ts";
import { pathFrom } from "../../util/paths.ts";
import { isSourceName } from "./paths.ts";

/** These name a module without importing it, as for a worker. */
const namedPath = /\b(?:require\.resolve|new URL)\s*\(\s*(["'`])([^"'`\n]+)\1/g;
const extensions = ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs", "vue", "svelte", "json"];

export interface Imports {
  textOf(file: string): string;
  /** The project files that a specifier in `file` may stand for. Undefined for an alias that cannot be followed. */
  resolve(file: string, specifier: string): string[] | undefined;
  /** The file that a project path means to a module loader, which may add or change its extension. */
  fileAt(path: string): string | undefined;
  importedBy(file: string): string[];
  /** These files and all that they import, at any depth, going only through files that `mayEnter`. */
  closureOf(files: Iterable<string>, mayEnter?: (file: string) => boolean): Set<string>;
}

export function specifiersIn(text: string): string[] {
  // Most listings of files need no compiler.
  const { ts } = createRequire(import.meta.url)("ts-morph") as typeof import("ts-morph");
  const imported = ts.preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName);
  return [...imported, ...Array.from(text.matchAll(namedPath), ([, , path = ""]) => path)];
}

/** `filesOfMember` says what an import stands for that names a package of the workspace. */
export function readImports(
  project: Project,
  files: string[],
  filesOfMember: (member: Package) => string[],
): Imports {
  const all = new Set(files);
  const textOf = memoize((file: string) => orElse(() => readText(join(project.root, file)), ""));
  const dependenciesOf = memoize((dir: string) => readManifest(join(project.root, dir)).dependencies);
  const aliasesOf = memoize((dir: string) => {
    const path = join(project.root, dir, "tsconfig.json");
    return orElse(() => createPathsMatcher({ path, config: parseTsconfig(path) }), null);
  });

  function fileAt(path: string): string | undefined {
    if (all.has(path)) return path;
    return [path.replace(/\.[cm]?jsx?$/, ""), posix.join(path, "index")]
      .flatMap((stem) => extensions.map((extension) => `${stem}.${extension}`))
      .find((file) => all.has(file));
  }

  function resolve(file: string, specifier: string): string[] | undefined {
    const path = specifier.replace(/\?.*/, "");
    if (path.startsWith(".")) return [fileAt(posix.join(posix.dirname(file), path)) ?? []].flat();
    if (isBuiltin(path)) return [];
    const { dir } = packageOf(project, file);
    const aliased = aliasesOf(dir)?.(path).flatMap((each) => fileAt(pathFrom(project.root, each)) ?? []);
    if (aliased?.length) return aliased;
    const name = path.split("/", path.startsWith("@") ? 2 : 1).join("/");
    const member = project.packages.find((each) => each.name === name);
    if (member) return filesOfMember(member);
    if ([dir, "."].some((each) => dependenciesOf(each).has(name))) return [];
    // A bundler's aliases, such as @/, ~/ and $lib/, lead to the package or to its source folder.
    const guessed = [".", "src", "app"].flatMap(
      (base) => fileAt(posix.join(dir, base, path.replace(/^[@~#$]+/, ""))) ?? [],
    );
    return guessed.length > 0 || !/^([~#$]|@\/)/.test(path) ? guessed : undefined;
  }

  const importedBy = memoize((file: string) =>
    isSourceName(file) ? specifiersIn(textOf(file)).flatMap((each) => resolve(file, each) ?? []) : [],
  );

  function closureOf(
    starts: Iterable<string>,
    mayEnter: (file: string) => boolean = () => true,
  ): Set<string> {
    // A set's loop visits what is added on the way.
    const found = new Set(starts);
    for (const file of found) for (const next of importedBy(file)) if (mayEnter(next)) found.add(next);
    return found;
  }

  return { textOf, resolve, fileAt, importedBy, closureOf };
}
