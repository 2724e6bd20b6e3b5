// What the test process uses of Vitest 4 and 5 beyond their public API.
import type { WorkerGlobalState } from "vitest";
import { intercept } from "../../intercept.ts";
import { missing, type ModulesOf } from "./modules.ts";
import { ofVitest, ownLoop, type StartTests } from "./own-loop.ts";

function invalidate({ evaluatedModules: modules }: WorkerGlobalState, files: string[]): void {
  for (const file of files) modules.getModulesByFile(file)?.forEach((node) => modules.invalidateModule(node));
}

export const modulesOf: ModulesOf = (state, runner) => {
  const { ctx, evaluatedModules: modules } = state;
  const evaluator = (Reflect.get(runner, "moduleRunner") as { evaluator?: object } | undefined)?.evaluator;
  const [entry] = ctx.files;
  if (!modules) throw missing("evaluatedModules");
  if (!entry) throw missing("ctx.files");
  if (!evaluator) throw missing("moduleRunner.evaluator");

  return {
    next(path, changed) {
      // Vitest is going through this list, and resets mocks and modules before each entry.
      entry.filepath = path;
      ctx.files.push(entry);
      invalidate(state, changed);
    },
    evaluated: () => [...modules.idToModuleMap.keys()],
    listen({ inlined, external }) {
      intercept(evaluator, "runExternalModule", (proceed, args) =>
        external(String(args[0]), () => proceed(args) as Promise<unknown>),
      );
      intercept(evaluator, "runInlinedModule", (proceed, args) => {
        inlined((args[2] as { id: string }).id);
        return proceed(args);
      });
    },
  };
};

/** Early releases of Vitest 4.0 go through a copy of their list of files, so here the loop and its resets are ours. */
export function modulesWith(startTests: StartTests): ModulesOf {
  return (state, runner) => {
    const modules = modulesOf(state, runner);
    const { mocker } = Reflect.get(runner, "moduleRunner") as { mocker?: { reset?(): void } };
    if (!mocker?.reset) throw missing("mocker.reset");
    const { next, loop } = ownLoop(startTests, runner);
    return {
      ...modules,
      loop,
      next(path, changed) {
        next(path);
        invalidate(state, changed);
        mocker.reset?.();
        for (const [id, node] of state.evaluatedModules.idToModuleMap) {
          if (ofVitest.test(id)) continue;
          Object.assign(node, { promise: undefined, exports: undefined, evaluated: false });
          node.importers.clear();
        }
      },
    };
  };
}
