// A look at a tsconfig that loads no compiler. get-tsconfig cannot do all of it: it reads only UTF-8, guesses at a
// broken file, gives up when one base is missing, and does not tell which files a config extends.
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { parseTsconfig } from "get-tsconfig";
import { parse, type ParseError } from "jsonc-parser";
import { readText } from "../model/source.ts";
import { isFile, orElse } from "../util/disk.ts";
import { foldersUp } from "../util/paths.ts";
import { isRecord } from "./manifest.ts";

type Json = Record<string, unknown>;

/** JSON with comments and trailing commas. A broken file says nothing here; the compiler reports it. */
export function readTsconfig(path: string): Json {
  const errors: ParseError[] = [];
  const config: unknown = parse(
    orElse(() => readText(path), ""),
    errors,
    { allowTrailingComma: true },
  );
  return errors.length === 0 && isRecord(config) ? config : {};
}

/** The paths of the configs that one names in `extends`. */
export function basesOf(path: string): string[] {
  return [readTsconfig(path).extends]
    .flat()
    .flatMap((base) => (typeof base === "string" && findBase(dirname(path), base)) || []);
}

/** The compiler options of a config, with those that it inherits. */
export function compilerOptions(path: string, seen: string[] = []): Json {
  if (seen.includes(path)) return {};
  const { extends: named = [], compilerOptions: own } = readTsconfig(path);
  const bases = basesOf(path);
  const inherited = bases.map((base) => compilerOptions(base, [...seen, path]));
  // The library also follows the `types` condition of a package's `exports`.
  const throughPackages =
    bases.length < [named].flat().length ? orElse(() => parseTsconfig(path).compilerOptions, {}) : {};
  return Object.assign({}, ...inherited, throughPackages, isRecord(own) ? own : {});
}

function exportedBase(dir: string, base: string): string[] {
  const path = orElse(() => createRequire(join(dir, "tsconfig.json")).resolve(base), "");
  return path.endsWith(".json") ? [path] : [];
}

/** A package may name its config in a `tsconfig` field. */
function inPackage(path: string): string[] {
  const { tsconfig } = readTsconfig(join(path, "package.json"));
  return typeof tsconfig === "string" ? [join(path, tsconfig), path] : [path];
}

function findBase(dir: string, base: string): string | undefined {
  const paths = base.startsWith(".")
    ? [resolve(dir, base)]
    : [
        ...exportedBase(dir, base),
        ...foldersUp(dir).flatMap((up) => inPackage(resolve(up, "node_modules", base))),
      ];
  return paths.flatMap((path) => [path, `${path}.json`, join(path, "tsconfig.json")]).find(isFile);
}
