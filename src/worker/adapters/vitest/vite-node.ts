// What the test process uses of Vitest 2 and 3 beyond their public API.
import { intercept } from "../../intercept.ts";
import { missing, type ModulesOf } from "./modules.ts";
import { ofVitest, ownLoop, type StartTests } from "./own-loop.ts";

interface Executor {
  /** Vitest 2.0 has only the map. */
  mocker: { reset(): void } | { mockMap: Map<string, unknown> };
  moduleCache: Map<string, object> & { invalidateModule(module: object): void };
}

export function modulesWith(startTests: StartTests): ModulesOf {
  return (_, runner) => {
    const executor = Reflect.get(runner, "__vitest_executor") as Executor | undefined;
    if (!executor?.moduleCache?.invalidateModule) throw missing("moduleCache.invalidateModule");
    const { moduleCache, mocker } = executor;
    const { next, loop } = ownLoop(startTests, runner);

    return {
      // A module's code is fetched again each time it is evaluated.
      next(path) {
        next(path);
        if ("reset" in mocker) mocker.reset();
        else mocker.mockMap.clear();
        for (const [id, module] of moduleCache) if (!ofVitest.test(id)) moduleCache.invalidateModule(module);
      },
      evaluated: () => [...moduleCache.keys()],
      listen({ inlined, external }) {
        intercept(executor, "interopedImport", (proceed, args) =>
          external(String(args[0]), () => proceed(args) as Promise<unknown>),
        );
        intercept(executor, "directRequest", (proceed, args) => (inlined(String(args[1])), proceed(args)));
      },
      loop,
    };
  };
}
