// Keeps what the runs have loaded, and says which of it the idle process should have ready for the next.
import type { Loaded } from "./link.ts";

export interface LoadedSoFar {
  note(unit: string, loaded: Loaded): void;
  expectedFor(unit: string): Loaded;
}

export function loadedSoFar(): LoadedSoFar {
  const modules = new Set<string>();
  const scripts = new Map<string, { head: string; units: Set<string> }>();
  return {
    note(unit, loaded) {
      for (const path of loaded.modules) modules.add(path);
      for (const [path, head] of Object.entries(loaded.scripts))
        scripts.set(path, { head, units: (scripts.get(path)?.units ?? new Set<string>()).add(unit) });
    },
    expectedFor(unit) {
      // What only another unit has loaded would just take memory.
      const likely = [...scripts].filter(([, { units }]) => units.size > 1 || units.has(unit));
      return {
        modules: [...modules],
        scripts: Object.fromEntries(likely.map(([path, { head }]) => [path, head])),
      };
    },
  };
}
