import { chmodSync, mkdirSync, type Stats } from "node:fs";
import { basename, join } from "node:path";
import type { Repairable } from "../model/repairable.ts";
import { namesIn, statOf } from "../util/disk.ts";
import { remove, signatureOf } from "../util/files.ts";

export interface Tracking {
  dir: string;
  /** The signature that each path should have, a folder before what it holds. `""` is `dir` itself. */
  expected: Map<string, string>;
  /** Paths that are never looked at or removed. */
  spared(path: string): boolean;
  /** Makes an expected path anew. Only a folder may be there already. */
  rebuild(path: string): void;
  /** Takes away what should not be there. */
  discard?(path: string): void;
}

/** A folder that can be put back as it should be, at the cost of one `lstat` for each thing in it. */
export interface TrackedFolder extends Repairable {
  /** The paths that are not as they should be, and whether anything is at each. A folder comes before what it holds. */
  changes(): Map<string, boolean>;
  forgetKept(path?: string): void;
  /** The next repair makes these paths again, or removes those that are not wanted any more. */
  expectAnew(paths: Iterable<string>, isWanted: (path: string) => boolean): void;
}

export function trackFolder({ dir, expected, spared, rebuild, discard }: Tracking): TrackedFolder {
  let kept = new Map<string, string>();
  const takeAway = discard ?? ((path: string): void => remove(join(dir, path)));

  /** Visits a folder before listing it, and lists it only when `visit` says so. */
  function walk(path: string, visit: (path: string, stats: Stats | undefined) => boolean): void {
    if (!visit(path, statOf(join(dir, path)))) return;
    for (const name of namesIn(join(dir, path))) {
      const child = join(path, name);
      if (!spared(child)) walk(child, visit);
    }
  }

  function mend(path: string): void {
    rebuild(path);
    expected.set(path, signatureOf(statOf(join(dir, path))));
  }

  /** By path, the signatures that differ from the expected ones. */
  function differences(): Map<string, string> {
    const found = new Map<string, string>();
    const seen = new Set<string>();
    walk("", (path, stats) => {
      seen.add(path);
      if (signatureOf(stats) !== expected.get(path)) found.set(path, signatureOf(stats));
      return stats?.isDirectory() ?? false;
    });
    for (const path of expected.keys()) if (!seen.has(path)) found.set(path, signatureOf(undefined));
    return found;
  }

  return {
    changes: () => new Map([...differences()].map(([path, now]) => [path, now !== signatureOf(undefined)])),

    keep: () => void (kept = differences()),

    // Vite makes a node_modules for its cache where a package has none.
    hasKept: () => [...kept.keys()].some((path) => basename(path) !== "node_modules"),

    keptIsWhole: () => [...kept].every(([path, was]) => signatureOf(statOf(join(dir, path))) === was),

    forgetKept: (path) => (path === undefined ? kept.clear() : void kept.delete(path)),

    expectAnew(paths, isWanted) {
      for (const path of paths) {
        if (isWanted(path)) expected.set(path, "unknown");
        else expected.delete(path);
      }
      kept.clear();
    },

    repair() {
      const sound = new Set<string>();
      const forCaches: string[] = [];
      walk("", (path, stats) => {
        if (!stats) return false;
        const wanted = kept.get(path) ?? expected.get(path);
        if (signatureOf(stats) !== wanted) {
          // Vite makes a node_modules for its cache where a package has none.
          if (!wanted && stats.isDirectory() && basename(path) === "node_modules") {
            forCaches.push(join(dir, path));
            return true;
          }
          if (!stats.isDirectory() || !wanted?.startsWith("folder")) {
            takeAway(path);
            return false;
          }
          mend(path);
        }
        sound.add(path);
        return stats.isDirectory();
      });
      for (const path of forCaches.reverse()) if (namesIn(path).length === 0) remove(path);
      for (const path of expected.keys()) if (!sound.has(path) && !kept.has(path)) mend(path);
    },
  };
}

/** Makes a folder again when it is gone, and never looks inside. */
export function folderThatStays(dir: string): Repairable {
  const expected = new Map([["", signatureOf(statOf(dir))]]);
  const rebuild = (): void => (mkdirSync(dir, { recursive: true }), chmodSync(dir, 0o700));
  return trackFolder({ dir, expected, spared: () => true, rebuild });
}
