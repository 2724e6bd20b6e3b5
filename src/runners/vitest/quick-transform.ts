// Shortcuts for the modules that are transformed again for each mutant, in Vitest 4 and 5. They rest on internals,
// and do nothing where those are missing.
import type { TestProject } from "vitest/node";
import { intercept } from "../../worker/intercept.ts";
import { type Compiled, patchModule } from "./patch-module.ts";

const standIn = '"mutest: patched";';

/** TypeScript is printed anew with all its semicolons, so the rewrite adds none. */
const patchable = /\.[cm]?tsx?$/;

/** `rewritten` holds the files that mutest has written since Vitest started. */
export function transformQuickly(project: TestProject, rewritten: Set<string>): void {
  const modulesOf = new Map<unknown, Map<string, Partial<Compiled>>>();

  for (const environment of Object.values(project.vite.environments)) {
    const modules = new Map<string, Partial<Compiled>>();
    modulesOf.set(environment, modules);
    intercept(environment.pluginContainer, "transform", async (proceed, args) => {
      const [id, result] = [String(args[1]), (await proceed(args)) as { code: string }];
      if (!rewritten.has(id)) return result;
      const before = modules.get(id);
      const patched =
        before?.rewritten && patchable.test(id) ? patchModule(before as Compiled, result.code) : undefined;
      modules.set(id, { plain: result.code, rewritten: patched });
      // A source map would be half the work, and serves only stack traces. The baseline shows whether a test minds.
      return { ...result, code: patched ? standIn : result.code, map: { mappings: "" } };
    });
  }

  // Only what has come through here is ever patched. The fourth argument asks for a copy on disk.
  intercept(project, "_fetcher", async (proceed, args) => {
    const result = (await proceed(args[3] === true ? args.with(3, false) : args)) as {
      id?: string;
      code?: string;
    };
    const module = modulesOf.get(args[2])?.get(result.id ?? "");
    if (!module || result.code === undefined) return result;
    if (result.code.includes(standIn)) return { ...result, code: module.rewritten };
    module.rewritten = result.code;
    return result;
  });
}
