import Module, { isBuiltin } from "node:module";
import { intercept } from "./intercept.ts";
import { isProjectCall, projectPath } from "./io.ts";

export interface RequireScope {
  root: string;
  /** As in `Adapter`. */
  ownFiles: RegExp;
  /** Whether a dependency is being loaded. What that requires can be reached from its exports. */
  isLoading(): boolean;
}

/** A loader may serve a request that Node cannot resolve. */
function pathFor(loadArgs: unknown[]): string {
  try {
    const path: unknown = Reflect.apply(
      Reflect.get(Module, "_resolveFilename"),
      Module,
      loadArgs.slice(0, 3),
    );
    return String(path).replaceAll("\\", "/");
  } catch {
    return "";
  }
}

/** Calls back with the exports of each CommonJS dependency that is required for the project, loaded already or not. */
export function watchRequires(
  { root, ownFiles, isLoading }: RequireScope,
  onUse: (exports: unknown) => void,
): void {
  function isForProject(parent: Module | undefined): boolean {
    // What an ES module imports has no parent.
    if (!parent?.filename) return true;
    if (ownFiles.test(parent.filename.replaceAll("\\", "/"))) return false;
    return projectPath(root, parent.filename) !== undefined || isProjectCall(false);
  }

  intercept(Module, "_load", (proceed, args) => {
    const exports = proceed(args);
    if (isLoading() || isBuiltin(String(args[0])) || !isForProject(args[1] as Module | undefined))
      return exports;
    const path = pathFor(args);
    if (path.includes("/node_modules/") && !ownFiles.test(path)) onUse(exports);
    return exports;
  });
}
