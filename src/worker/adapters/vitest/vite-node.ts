// What the test process uses of Vitest 3 beyond its public API.
import { intercept } from "../../intercept.ts";
import { type ModulesOf, unexpected } from "./modules.ts";

interface Executor {
  mocker: { reset(): void };
  moduleCache: Map<string, object> & { invalidateModule(module: object): void };
}

type StartTests = (files: { filepath: string }[], runner: object) => Promise<unknown>;

const ofVitest = /\/vitest\/dist\/|\/vite-node\/dist\/|vitest-virtual-\w+\/dist|@vitest\/dist/;

export function modulesWith(startTests: StartTests): ModulesOf {
  return (_, runner) => {
    const executor = Reflect.get(runner, "__vitest_executor") as Executor | undefined;
    if (!executor?.moduleCache?.invalidateModule || !("interopedImport" in executor)) throw unexpected();
    const { moduleCache, mocker } = executor;
    const entry = { filepath: "" };

    return {
      // A module's code is fetched again each time it is evaluated.
      next(path) {
        entry.filepath = path;
        mocker.reset();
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
        for (;;) await startTests([entry], runner);
      },
    };
  };
}
