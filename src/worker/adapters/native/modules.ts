// Each run evaluates the project's modules afresh. Dependencies stay loaded.
import Module, { createRequire } from "node:module";
import { isAbsolute, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { intercept } from "../../intercept.ts";
import { projectPath } from "../../io.ts";
import type { StartRequest } from "../../protocol.ts";
import { forgetImport, importedUrls } from "./internals.ts";

export interface ProjectModules {
  /** Takes a path or a URL. */
  isFresh(location: string): boolean;
  /** Returns the paths of those that were loaded since the last call. */
  forget(): string[];
}

/** tsx puts queries on the paths of modules too. */
function pathOf(location: string): string | undefined {
  const path = location.startsWith("file:") ? fileURLToPath(location) : location;
  return isAbsolute(path) ? path.replace(/\?[^/\\]*$/, "") : undefined;
}

export function projectModules({ root, tmp }: StartRequest): ProjectModules {
  const { cache } = createRequire(import.meta.url);
  const known = new Map<string, boolean>();
  // A module that throws is not in the cache afterwards.
  const required = new Set<string>();
  const parents = new Set<Module>();

  function isFresh(location: string): boolean {
    if (location.startsWith("data:")) return true;
    if (!known.has(location)) {
      const path = pathOf(location);
      known.set(location, !!path && (projectPath(root, path) !== undefined || path.startsWith(tmp + sep)));
    }
    return known.get(location) ?? false;
  }

  intercept(Module, "_load", (proceed, args) => {
    if (args[1] instanceof Module) parents.add(args[1]);
    return proceed(args);
  });
  intercept(Module.prototype, "load", (proceed, args) => (required.add(String(args[0])), proceed(args)));

  return {
    isFresh,
    forget() {
      const paths = [...required, ...Object.keys(cache)].filter(isFresh);
      const urls = importedUrls().filter(isFresh);
      for (const path of paths) delete cache[path];
      for (const url of urls) forgetImport(url);
      // A dependency lists what it has required, and would keep every run's modules alive.
      for (const parent of parents) parent.children &&= parent.children.filter(({ id }) => !isFresh(id));
      required.clear();
      parents.clear();
      return [...paths, ...urls].flatMap((location) => pathOf(location) ?? []);
    },
  };
}
