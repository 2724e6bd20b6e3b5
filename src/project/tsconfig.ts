// A look at a tsconfig that loads no compiler.
import { dirname, join, resolve } from "node:path";
import { readText } from "../model/source.ts";
import { isFile } from "../util/disk.ts";
import { foldersUp } from "../util/paths.ts";
import { isRecord } from "./manifest.ts";

type Json = Record<string, unknown>;

/** JSON with comments and trailing commas. A broken file says nothing here; the compiler reports it. */
export function readTsconfig(path: string): Json {
  try {
    const json = readText(path)
      .replaceAll(/("(?:[^"\\]|\\.)*")|\/\/.*|\/\*[^]*?\*\//g, "$1")
      .replaceAll(/("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])/g, "$1");
    const config: unknown = JSON.parse(json);
    return isRecord(config) ? config : {};
  } catch {
    return {};
  }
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
  const inherited = basesOf(path).map((base) => compilerOptions(base, [...seen, path]));
  const own = readTsconfig(path).compilerOptions;
  return Object.assign({}, ...inherited, isRecord(own) ? own : {});
}

function findBase(dir: string, base: string): string | undefined {
  const paths = base.startsWith(".")
    ? [resolve(dir, base)]
    : foldersUp(dir).map((up) => resolve(up, "node_modules", base));
  return paths.flatMap((path) => [path, `${path}.json`, join(path, "tsconfig.json")]).find(isFile);
}
