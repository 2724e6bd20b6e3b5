// Loader hooks that the project's own code installs would pile up from run to run, and cannot all be removed.
import Module, { syncBuiltinESMExports } from "node:module";
import { interceptIfPresent } from "../../intercept.ts";
import type { Run } from "../../run-state.ts";
import type { Dependencies } from "./dependencies.ts";
import { isPath } from "./preloads.ts";

function requireHooks(): unknown[] {
  const methods = ["_load", "_resolveFilename"].map((name): unknown => Reflect.get(Module, name));
  return [...methods, Module.prototype.require, ...Object.values(Reflect.get(Module, "_extensions"))];
}

/** Call the result after each run. One that has installed hooks is the last of its process. */
export function watchLoaderHooks(dependencies: Dependencies): (run: Run) => void {
  let expected = requireHooks();
  let installed = false;
  let unseen = false;

  function compare(): void {
    const now = requireHooks();
    installed ||= now.length !== expected.length || now.some((hook, index) => hook !== expected[index]);
  }

  dependencies.aroundLoading(() => (compare(), () => (expected = requireHooks())));
  for (const name of ["register", "registerHooks"]) {
    interceptIfPresent(Module, name, (proceed, args) => {
      installed ||= !dependencies.isLoading();
      // The project's own hooks run in another thread.
      unseen ||= name === "register" && !dependencies.isLoading() && isPath(String(args[0]));
      return proceed(args);
    });
  }
  syncBuiltinESMExports();

  return (run) => {
    compare();
    if (installed) run.contaminate();
    if (unseen) run.loadedUnseen();
  };
}
