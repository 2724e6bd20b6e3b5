// Whether a transformer may give a module an import that its text does not show. Only compiling tells which.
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

function babelMayAdd(transformer: string, options: object): boolean {
  const { plugins, presets } =
    createRequire(transformer)("@babel/core").loadPartialConfigSync(options).options;
  return ![...plugins, ...presets].every(isPlain);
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

export function mayAddImports(config: ProjectConfig, path: string): boolean {
  const entry = config.transform.find(([pattern]) => new RegExp(pattern).test(path));
  if (!entry) return false;
  const [, transformer, options = {}] = entry;
  const name = /[\\/]node_modules[\\/](babel-jest|ts-jest)[\\/]/.exec(transformer)?.[1];
  if (name === "ts-jest") return tsJestAnswers(config)(entry);
  return (
    !name || orElse(() => babelMayAdd(transformer, { cwd: config.rootDir, ...options, filename: path }), true)
  );
}
