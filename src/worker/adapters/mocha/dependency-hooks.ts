// A dependency is loaded once in a warm process, so a hook that it adds as it loads would reach the first run alone.
// Testing Library's clean-up after each test is such a hook.
import { intercept } from "../../intercept.ts";
import type { Run } from "../../run-state.ts";
import type { Dependencies } from "../native/dependencies.ts";
import type { MochaCli, Suite } from "./internals.ts";

/** Call the result with each run's root suite, before the files are loaded. */
export function replayDependencyHooks(
  { Mocha }: MochaCli,
  dependencies: Dependencies,
): (root: Suite, run: Run) => void {
  const added: { file: string; name: string; args: unknown[] }[] = [];
  let current: { root: Suite; run: Run; file?: string } | undefined;

  for (const name of ["beforeAll", "beforeEach", "afterEach", "afterAll", "addTest", "addSuite"]) {
    intercept(Mocha.Suite.prototype, name, (proceed, args, suite) => {
      if (current && dependencies.isLoading()) {
        const { root, run, file } = current;
        if (suite === root && file && !name.startsWith("add")) added.push({ file, name, args });
        else run.contaminate();
      }
      return proceed(args);
    });
  }

  return (root, run) => {
    current = { root, run };
    root.on("post-require", () => (current = { root, run }));
    root.on("pre-require", (_, file: string) => {
      current = { root, run, file };
      for (const hook of added)
        if (hook.file === file) Reflect.apply(Reflect.get(root, hook.name), root, hook.args);
    });
  };
}
