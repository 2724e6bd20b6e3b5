// What the plugins of a transformer may do to a module, besides compiling it.
import { createRequire } from "node:module";
import { basename, dirname, resolve } from "node:path";
import { getTsconfig } from "get-tsconfig";
import { memoize, memoizeWeakly } from "../../util/collections.ts";
import { orElse } from "../../util/disk.ts";
import type { ProjectConfig } from "./types.ts";

interface BabelItem {
  file?: { request: string };
  options?: object;
}

const namesImports = /astTransformers|babelConfig|importSource/i;

/** These add only their own helpers, which lie in packages. */
const isPlain = ({ file, options }: BabelItem): boolean =>
  /^(module:)?(@babel\/|@react-native\/babel-preset$|babel-preset-expo$)/.test(file?.request ?? "") &&
  !namesImports.test(JSON.stringify(options ?? {}));

interface Babel {
  loadPartialConfigSync(options: object): { options: Record<"plugins" | "presets", BabelItem[]> };
  transformSync(text: string, options: object): { code: string };
}

const babelOf = (transformer: string): Babel => createRequire(transformer)("@babel/core");

function babelMayAdd(transformer: string, options: object): boolean {
  const { plugins, presets } = babelOf(transformer).loadPartialConfigSync(options).options;
  return ![...plugins, ...presets].every(isPlain);
}

/** It changes only the paths in imports. */
const isResolver = ({ file }: BabelItem): boolean => /\bmodule-resolver$/.test(file?.request ?? "");

function babelRewrites(transformer: string, options: object, text: string): boolean {
  const babel = babelOf(transformer);
  const all = babel.loadPartialConfigSync(options).options;
  const plain = all.plugins.filter((each) => isPlain(each) || isResolver(each));
  const codeWith = (plugins: BabelItem[]): string => babel.transformSync(text, { ...all, plugins }).code;
  return plain.length < all.plugins.length && codeWith(plain) !== codeWith(all.plugins);
}

function tsJestMayAdd({ rootDir, globals }: ProjectConfig, options: { tsconfig?: unknown }): boolean {
  const { tsconfig } = { ...(globals?.["ts-jest"] as object), ...options };
  const path = resolve(
    rootDir,
    typeof tsconfig === "string" ? tsconfig.replace("<rootDir>", ".") : "tsconfig.json",
  );
  return namesImports.test(
    JSON.stringify([options, globals, getTsconfig(dirname(path), basename(path))?.config]),
  );
}

/** The answer is the same for all the modules of one entry in `transform`. */
const tsJestAnswers = memoizeWeakly((config: ProjectConfig) =>
  memoize(([, , options = {}]: ProjectConfig["transform"][number]) =>
    orElse(() => tsJestMayAdd(config, options), true),
  ),
);

export const entryFor = (
  config: ProjectConfig,
  path: string,
): ProjectConfig["transform"][number] | undefined =>
  config.transform.find(([pattern]) => new RegExp(pattern).test(path));

const packageOf = (transformer: string): string | undefined =>
  /[\\/]node_modules[\\/](babel-jest|ts-jest)[\\/]/.exec(transformer)?.[1];

/** Whether it may get an import that its text does not show. Only compiling tells which. */
export function mayAddImports(config: ProjectConfig, path: string): boolean {
  const entry = entryFor(config, path);
  if (!entry) return false;
  const [, transformer, options = {}] = entry;
  const name = packageOf(transformer);
  if (name === "ts-jest") return tsJestAnswers(config)(entry);
  return (
    !name || orElse(() => babelMayAdd(transformer, { cwd: config.rootDir, ...options, filename: path }), true)
  );
}

/** Whether a Babel plugin that is no compiler changes this text of the module. */
export function isRewrittenByPlugin(config: ProjectConfig, path: string, text: string): boolean {
  const [, transformer = "", options] = entryFor(config, path) ?? [];
  const forFile = { cwd: config.rootDir, ...options, filename: path };
  return (
    packageOf(transformer) === "babel-jest" && orElse(() => babelRewrites(transformer, forFile, text), true)
  );
}
