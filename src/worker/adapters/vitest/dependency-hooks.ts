// A dependency is loaded once in a warm process, so a hook that it adds as it loads would reach the first run alone.
// Testing Library's clean-up after each test is such a hook.

type Hook = (...args: unknown[]) => unknown;

const hookNames = ["beforeAll", "beforeEach", "afterEach", "afterAll"];

export interface DependencyHooks {
  begin(): void;
  /** Call before a dependency's first import, and call the result after. */
  record(id: string): () => void;
  /** Adds the dependency's hooks to this run, once. */
  replay(id: string): void;
}

export function replayDependencyHooks(): DependencyHooks {
  const added = new Map<string, (() => void)[]>();
  const inThisRun = new Set<string>();
  const loading = new Set<string>();

  for (const name of hookNames) {
    const hook = Reflect.get(globalThis, name) as Hook | undefined;
    if (!hook) continue;
    Reflect.set(globalThis, name, (...args: unknown[]) => {
      for (const id of loading) added.set(id, [...(added.get(id) ?? []), () => hook(...args)]);
      return hook(...args);
    });
  }

  return {
    begin: () => inThisRun.clear(),
    record(id) {
      inThisRun.add(id);
      loading.add(id);
      return () => loading.delete(id);
    },
    replay(id) {
      if (inThisRun.has(id)) return;
      inThisRun.add(id);
      for (const add of added.get(id) ?? []) add();
    },
  };
}
