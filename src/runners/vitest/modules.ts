// Tells a run which modules it loads. It rests on internals of Vitest, and throws when a piece is missing.
import { isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { WorkerGlobalState } from "vitest";
import { intercept } from "../../runtime/core/intercept.ts";
import type { Run } from "../../runtime/run.ts";
import { projectPath } from "../../runtime/trace/io.ts";

/** An id may end in a query. */
function pathOf(id: string): string | undefined {
  const path = id.startsWith("file:") ? fileURLToPath(id) : id.replace(/^mock:|\?.*/g, "");
  return isAbsolute(path) ? path : undefined;
}

interface Loader {
  owner: object;
  /** The methods that evaluate a module, and that leave one to Node. */
  methods: [inlined: string, external: string];
  idIn(args: unknown[]): string;
  evaluated: string[];
}

function loaderOf({ evaluatedModules }: WorkerGlobalState, runner: object): Loader {
  const { moduleRunner, __vitest_executor: executor } = runner as {
    moduleRunner?: { evaluator?: object };
    __vitest_executor?: { moduleCache: Map<string, unknown> };
  };
  if (moduleRunner?.evaluator) {
    return {
      owner: moduleRunner.evaluator,
      methods: ["runInlinedModule", "runExternalModule"],
      idIn: (args) => (args[2] as { id: string }).id,
      evaluated: [...evaluatedModules.idToModuleMap.keys()],
    };
  }
  if (!executor) throw new Error("its test process has no module runner that mutest knows");
  // Vitest 2 and 3.
  return {
    owner: executor,
    methods: ["directRequest", "interopedImport"],
    idIn: (args) => String(args[1]),
    evaluated: [...executor.moduleCache.keys()],
  };
}

/** Call before the process waits for a job. The result starts to watch for a run, and takes each URL that is fetched. */
export function watchModules(
  state: WorkerGlobalState,
  runner: object,
  root: string,
): (run: Run) => (url: string) => void {
  const { owner, methods, idIn, evaluated } = loaderOf(state, runner);
  let current: Run | undefined;

  intercept(owner, methods[0], (proceed, args) => {
    const path = pathOf(idIn(args));
    if (path) current?.loaded(path);
    if (path && /[?&]raw\b/.test(idIn(args))) current?.readAsText(path);
    return proceed(args);
  });
  intercept(owner, methods[1], (proceed, args) => {
    const path = pathOf(String(args[0]));
    if (path && projectPath(root, path)) current?.loadedUnseen();
    return proceed(args);
  });

  return (run) => {
    current = run;
    // Serializers that the config names, for one. They were loaded before any probe was listened to.
    for (const path of evaluated.flatMap((id) => pathOf(id) ?? [])) {
      run.loaded(path);
      run.readAsText(path);
    }
    return (url) => {
      const path = pathOf(url.replace(/^\/@fs(?=\/)/, ""));
      // Vite gives a path from the root of its own project.
      if (path)
        run.beforeLoading(projectPath(root, path) === undefined ? join(state.config.root, path) : path);
    };
  };
}
