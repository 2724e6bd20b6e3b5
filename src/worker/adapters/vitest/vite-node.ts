// What the test process uses of Vitest 2 and 3 beyond their public API.
import { intercept } from "../../intercept.ts";
import { missing, type ModulesOf } from "./modules.ts";

interface Executor {
  /** Vitest 2.0 has only the map. */
  mocker: { reset(): void } | { mockMap: Map<string, unknown> };
  moduleCache: Map<string, object> & { invalidateModule(module: object): void };
}

type StartTests = (files: string[], runner: object) => Promise<unknown>;

const ofVitest = /\/vitest\/dist\/|\/vite-node\/dist\/|vitest-virtual-\w+\/dist|@vitest\/dist/;

export function modulesWith(startTests: StartTests): ModulesOf {
  return (_, runner) => {
    const executor = Reflect.get(runner, "__vitest_executor") as Executor | undefined;
    if (!executor?.moduleCache?.invalidateModule) throw missing("moduleCache.invalidateModule");
    const { moduleCache, mocker } = executor;
    // Vitest reads this list only after the runner has had its next job.
    const files = [""];

    return {
      // A module's code is fetched again each time it is evaluated.
      next(path) {
        files[0] = path;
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
      async loop() {
        for (;;) await startTests(files, runner);
      },
    };
  };
}
