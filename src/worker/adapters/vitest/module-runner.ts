// What the test process uses of Vitest 4 and 5 beyond their public API.
import { intercept } from "../../intercept.ts";
import { missing, type ModulesOf } from "./modules.ts";

export const modulesOf: ModulesOf = ({ ctx, evaluatedModules: modules }, runner) => {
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
      for (const file of changed)
        modules.getModulesByFile(file)?.forEach((node) => modules.invalidateModule(node));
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
