// For each module, Jest makes a `jest` object and a `require` with some 80 closures between them. With hundreds of
// dependencies in each run, that and its garbage cost more than their code. So a dependency that is plain CommonJS and
// cannot tell is evaluated here. Jest still resolves it, mocks it and keeps it in its registry.
import fs from "node:fs";
import { dirname } from "node:path";
import vm from "node:vm";
import { memoize, memoizeWeakly } from "../../../util/collections.ts";
import { isDependency } from "./dependencies.ts";
import type { Environment, ProjectConfig } from "./types.ts";

interface Module {
  filename: string;
  path: string;
  exports: unknown;
  parent?: Module | null;
  paths?: string[];
  require?: Require;
}

type Require = (name: string) => unknown;
type Options = { isInternalModule?: boolean } | undefined;
type MakeRequire = (module: Module, options: Options) => Require;
type Exec = (module: Module, options: Options, registry: Map<string, Module>, from: string | null) => unknown;

/** Jest 30.4 moved parts of it to an executor and a builder. */
export interface Runtime {
  requireModuleOrMock(from: string, name: string): unknown;
  requireInternalModule(from: string, name: string): unknown;
  isTornDown?: boolean;
  isInsideTestCode?: boolean;
  _createRequireImplementation?: MakeRequire;
  requireBuilder?: { for?: MakeRequire };
  executor?: object;
}

/** The first arguments of the runtime's constructor. */
export type RuntimeParts = [
  config: ProjectConfig,
  environment: Environment,
  resolver: { getModulePaths(dir: string): string[] },
  transformer: { shouldTransform(path: string): boolean },
];

interface PlainModule {
  script: vm.Script;
  paths: string[];
  /** Whether it does nothing with `require` but call it. */
  onlyCallsRequire: boolean;
}

/** In a realm of `node:vm`, each use of a global goes through native code. Tests have no cause to replace these. */
const builtins = "Object, Function, Array, Symbol, String, Number, Boolean, Reflect, Map, Set, WeakMap";
const head = `(${builtins}) => function (module, exports, require, __dirname, __filename) {`;
const needsJest = /\bjest\b|\bimport\s*\(|\bmodule\.(main|paths|require)\b/;

// Tests may replace these.
const { readFileSync } = fs;
const { Script } = vm;

const builtinsScript = new Script(`[${builtins}]`);

const compile = memoize((filename: string): Omit<PlainModule, "paths"> | undefined => {
  try {
    const text = readFileSync(filename, "utf8");
    if (needsJest.test(text)) return undefined;
    const script = new Script(`${head}${text}\n}`, { filename, columnOffset: -head.length });
    return { script, onlyCallsRequire: !/\brequire\b(?!\()/.test(text) };
  } catch {
    // It may be an ES module, or start with `#!`. If it is broken, Jest has the words for that.
    return undefined;
  }
});

const modulesOf = memoizeWeakly<ProjectConfig, Map<string, PlainModule | undefined>>(() => new Map());

/** Does nothing to a runtime of another shape. */
export function evaluatePlainModules(runtime: Runtime, parts: RuntimeParts): void {
  const [config, environment, resolver, transformer] = parts;
  const owner = (runtime.executor ?? runtime) as Record<string, unknown>;
  const [method, executing] = runtime.executor
    ? ["exec", "currentlyExecutingManualMock"]
    : ["_execModule", "_isCurrentlyExecutingManualMock"];
  const makeRequire =
    runtime.requireBuilder?.for?.bind(runtime.requireBuilder) ??
    runtime._createRequireImplementation?.bind(runtime);
  const exec = (owner[method] as Exec | undefined)?.bind(owner);
  if (!exec || exec.length < 4 || !makeRequire || !(executing in owner)) return;
  if (config.sandboxInjectedGlobals.length > 0) return;
  const modules = modulesOf(config);
  let realmBuiltins: unknown[] | undefined;

  function plainModule(path: string): PlainModule | undefined {
    if (!modules.has(path)) {
      const compiled = isDependency(path) && !transformer.shouldTransform(path) ? compile(path) : undefined;
      modules.set(path, compiled && { ...compiled, paths: resolver.getModulePaths(dirname(path)) });
    }
    return modules.get(path);
  }

  function requireOf({ filename }: Module, options: Options): Require {
    return options?.isInternalModule
      ? (name) => runtime.requireInternalModule(filename, name)
      : (name) => runtime.requireModuleOrMock(filename, name);
  }

  owner[method] = (...args: Parameters<Exec>): unknown => {
    const [module, options, registry, from] = args;
    const plain = plainModule(module.filename);
    const mayLoad = plain && !runtime.isTornDown && runtime.isInsideTestCode !== false;
    const context = mayLoad && (environment.getVmContext() as vm.Context | null);
    if (!context) return exec(...args);

    const require = (plain.onlyCallsRequire ? requireOf : makeRequire)(module, options);
    module.parent = registry.get(from ?? "") ?? null;
    module.paths = [...plain.paths];
    module.require = require;
    realmBuiltins ??= builtinsScript.runInContext(context) as unknown[];
    const evaluate = plain.script.runInContext(context)(...realmBuiltins) as (...given: unknown[]) => void;
    const outer = owner[executing];
    owner[executing] = module.filename;
    try {
      return void evaluate.call(
        module.exports,
        module,
        module.exports,
        require,
        module.path,
        module.filename,
      );
    } finally {
      owner[executing] = outer;
    }
  };
}
