// Vitest lists every mock function for as long as its process lives, and each holds on to the modules of its run.
import type { VitestUtils } from "vitest";
import { intercept } from "../../intercept.ts";

export interface MockRegistry {
  /** Call before a dependency's first import, and call the result after. Its mocks serve every later run. */
  keepNew(): () => void;
  forget(): void;
}

/** Empty for a version that lists them in another way. */
function listOf(vi: VitestUtils): Set<unknown> {
  const { add } = Set.prototype;
  const addedTo = new Map<unknown, unknown>();
  intercept(Set.prototype, "add", (proceed, args, self) => (addedTo.set(args[0], self), proceed(args)));
  const sample = vi.fn();
  Reflect.set(Set.prototype, "add", add);
  return (addedTo.get(sample) as Set<unknown> | undefined) ?? new Set();
}

export function mockRegistry(vi: VitestUtils): MockRegistry {
  const listed = listOf(vi);
  const kept = new Set(listed);
  return {
    keepNew() {
      const before = new Set(listed);
      return () => listed.forEach((mock) => before.has(mock) || kept.add(mock));
    },
    forget() {
      vi.clearAllMocks();
      for (const mock of listed) if (!kept.has(mock)) listed.delete(mock);
    },
  };
}
