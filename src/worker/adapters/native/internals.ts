// All that these runners use of Node's module loader beyond its public API. The process has `--expose-internals`.
// With it a module is evaluated again under its own URL, where loader hooks could only give it a new one.
import { createRequire } from "node:module";
import { messageOf } from "../../../util/errors.ts";

interface Loader {
  loadCache: Map<string, unknown>;
  import(specifier: string, parentUrl: string | undefined, attributes: object, ...rest: unknown[]): unknown;
}

interface ModuleJob {
  module?: { getNamespace(): unknown };
}

interface Builtin {
  loaded: boolean;
  exports: unknown;
  exportKeys?: string[];
  module?: unknown;
  compileForInternalLoader(): unknown;
}

type Translator = (this: unknown, url: string, ...rest: unknown[]) => unknown;

const require = createRequire(import.meta.url);

function loadInternals(): {
  loader: Loader;
  translators: Map<string, Translator>;
  builtins: Map<string, Builtin>;
} {
  let cause: unknown = "its caches have another shape";
  try {
    const loader: Loader = require("internal/modules/esm/loader").getOrInitializeCascadedLoader();
    const { translators } = require("internal/modules/esm/translators");
    const builtins = require("internal/modules/helpers").loadBuiltinModule("fs").constructor.map;
    if (loader.loadCache.has(import.meta.url) && translators.has("module") && builtins.has("test"))
      return { loader, translators, builtins };
  } catch (error) {
    cause = error;
  }
  throw new Error(`Node's module loader is not one that mutest knows: ${messageOf(cause)}`);
}

let loaded: ReturnType<typeof loadInternals> | undefined;
const internals = (): ReturnType<typeof loadInternals> => (loaded ??= loadInternals());
const { delete: deleteEntry, get: getEntry } = Map.prototype;

export const importedUrls = (): string[] => [...internals().loader.loadCache.keys()];

export function forgetImport(url: string): void {
  deleteEntry.call(internals().loader.loadCache, url);
}

/** The exports of an ES module that is being evaluated, or has been. */
export function namespaceOf(url: string): unknown {
  const jobs = getEntry.call(internals().loader.loadCache, url) as Record<string, ModuleJob> | undefined;
  return jobs?.javascript?.module?.getNamespace();
}

/** Without a parent, the module is the process's entry point. */
export async function importFrom(specifier: string, parentUrl?: string): Promise<void> {
  await internals().loader.import(specifier, parentUrl, Object.create(null));
}

/** Lets `edit` replace the text of each ES module, after every loader hook has had its turn. */
export function editModules(edit: (url: string, text: () => string) => string | undefined): void {
  const { translators } = internals();
  const translate = translators.get("module") as Translator;
  translators.set("module", function (url, given, ...rest) {
    // Newer versions pass the source inside an object.
    const holder = typeof given === "object" && given && "source" in given ? given : undefined;
    const source = (holder ? holder.source : given) as string | Uint8Array;
    const edited = edit(url, () => (typeof source === "string" ? source : new TextDecoder().decode(source)));
    const passed = edited === undefined ? given : holder ? { ...holder, source: edited } : edited;
    return translate.call(this, url, passed, ...rest);
  });
}

export function requireBuiltin<Exports>(id: string): Exports {
  const builtin = internals().builtins.get(id);
  if (!builtin) throw new Error(`Node ${process.versions.node} has no module ${id}`);
  return builtin.compileForInternalLoader() as Exports;
}

/** The next use of one of Node's own modules evaluates it again. */
export function forgetBuiltin(id: string): void {
  const builtin = internals().builtins.get(id);
  if (builtin)
    Object.assign(builtin, { loaded: false, exports: {}, exportKeys: undefined, module: undefined });
  forgetImport(`node:${id}`);
}
