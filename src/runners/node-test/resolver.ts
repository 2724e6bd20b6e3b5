// Node's loaders, such as tsx, cannot be asked what they would load. So this gives every file that one might.
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { createPathsMatcher, getTsconfig } from "get-tsconfig";
import { isFile, orElse, realPathOf } from "../../util/disk.ts";
import type { Resolver } from "../host/related.ts";
import { isInPackage, isPath } from "../host/specifiers.ts";
import { splitNodeOptions, takePreloads } from "../native/preloads.ts";
import type { TestPlan } from "./plan.ts";

/** Any other package may register a loader that adds imports. */
const addsNoImports =
  /^(tsx|ts-node|dotenv|reflect-metadata|source-map-support|tsconfig-paths|global-jsdom)(\/|$)/;

const extensions = ["", ".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs", ".json"];

function filesAt(path: string): string[] {
  return [path, path.replace(/\.[cm]?jsx?$/, ""), join(path, "index")]
    .flatMap((stem) => extensions.map((extension) => stem + extension))
    .filter(isFile)
    .map(realPathOf);
}

/** A package of the project itself has conditions that only Node can weigh, so it gives nothing. */
function dependencyOf(specifier: string, importer: string): string[] {
  const path = orElse(() => createRequire(importer).resolve(specifier), "");
  return !specifier.startsWith("#") && isInPackage(path) ? [path] : [];
}

export function nodeResolver({ execArgv, env }: TestPlan): Resolver {
  const { preloads, flags } = takePreloads([...splitNodeOptions(env.NODE_OPTIONS), ...execArgv]);
  const tsconfig = orElse(() => getTsconfig(env.TSX_TSCONFIG_PATH ?? env.TS_NODE_PROJECT), null);
  const aliasesOf = orElse(() => tsconfig && createPathsMatcher(tsconfig), null);
  const given = [...preloads.require, ...preloads.import];
  const hasPlainLoaders =
    given.every((each) => isPath(each) || addsNoImports.test(each)) &&
    !flags.some((flag) => /^--(experimental-)?loader/.test(flag));
  return {
    setupFiles: given
      .filter(isPath)
      .flatMap((path) => (filesAt(resolve(path)).length > 0 ? filesAt(resolve(path)) : resolve(path))),
    async compiledImports(path) {
      const { jsxImportSource } = tsconfig?.config.compilerOptions ?? {};
      if (!hasPlainLoaders) return undefined;
      return jsxImportSource && path.endsWith("x") ? [`${jsxImportSource}/jsx-runtime`] : [];
    },
    async resolve(specifier, importer) {
      const paths = specifier.startsWith(".")
        ? filesAt(resolve(dirname(importer), specifier))
        : [...(aliasesOf?.(specifier).flatMap(filesAt) ?? []), ...dependencyOf(specifier, importer)];
      return paths.length > 0 ? paths : undefined;
    },
  };
}
