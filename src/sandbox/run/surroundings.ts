// What the sandboxes have outside their copies: a private home each, and what they borrow of the system's folders.
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Repairable } from "../../model/repairable.ts";
import { namesIn } from "../../util/disk.ts";
import { remove } from "../../util/files.ts";
import { loansIn, returnLoans } from "../confine/loans.ts";
import { takeChanges } from "../copy.ts";
import { HOME_VARIABLE, type HomeLayout, type Homes, makeHomes } from "../home.ts";
import { logsIn } from "../scratch-dir.ts";
import { addEntry, type Snapshot } from "../snapshot.ts";

export interface Surroundings {
  /** Those of all the sandboxes so far. */
  standIns: [real: string, own: string][];
  /** `root` is the sandbox's own. */
  make(
    dir: string,
    root: string,
  ): { parts: Repairable[]; standIns: [string, string][]; env: Record<string, string> };
  /** As in `Scratch`. */
  shareChanges(root: string, until?: number): void;
  /** Makes each private home like the real one as it is now, from its next repair on. */
  refresh(): void;
}

/** `othersNeed` tells whether any sandbox but the one with that root may be using a borrowed path. */
export function openSurroundings(
  scratch: string,
  projectRoot: string,
  layoutNow: () => HomeLayout,
  othersNeed: (root: string, path: string) => boolean,
): Surroundings {
  const [logs, layout] = [logsIn(scratch), layoutNow()];
  const snapshot: Snapshot = { dir: join(scratch, "original-home"), entries: new Map() };
  for (const entry of layout.entries) addEntry(snapshot, entry, "");
  const homes = new Map<string, Homes>();
  /** By a sandbox's root, or by nothing for the whole run. */
  const keptLoans = new Map<string, string[]>();

  function expectAnew(paths: string[]): void {
    for (const { tracked } of homes.values()) tracked.expectAnew(paths, (path) => snapshot.entries.has(path));
  }

  function loansOf(root: string): Repairable {
    return {
      keep: () => void keptLoans.set(root, namesIn(loansIn(logs))),
      hasKept: () => keptLoans.get(root)?.some((name) => !keptLoans.get("")?.includes(name)) ?? false,
      keptIsWhole: () => true,
      forgetKept: () => void keptLoans.delete(root),
      // All sandboxes see the same borrowed file, so it cannot be taken from under another's tests.
      repair: () =>
        returnLoans(logs, new Set([...keptLoans.values()].flat()), (path) => othersNeed(root, path)),
    };
  }

  const all: Surroundings["standIns"] = [];

  return {
    standIns: all,
    make(dir, root) {
      const made = makeHomes(snapshot, dir, projectRoot, root);
      homes.set(root, made);
      const standIns = layout.standIns.map(([real, path]): [string, string] => [real, join(dir, path)]);
      all.push(...standIns);
      return {
        parts: [made.tracked, loansOf(root)],
        // A home at the top of the disk would take in every path.
        standIns: standIns.filter(([real]) => real !== "/"),
        env: layout.home === undefined ? {} : { [HOME_VARIABLE]: join(dir, layout.home) },
      };
    },
    shareChanges(root, until) {
      if (until === undefined) keptLoans.set("", namesIn(loansIn(logs)));
      const from = homes.get(root);
      if (!from) return;
      expectAnew([...takeChanges(snapshot, from.dir, from.tracked.changes(), until).keys()]);
    },
    refresh() {
      const before = new Map(snapshot.entries);
      snapshot.entries.clear();
      remove(snapshot.dir);
      for (const entry of layoutNow().entries) addEntry(snapshot, entry, "");
      const paths = new Set([...before.keys(), ...snapshot.entries.keys()]);
      expectAnew(
        [...paths].filter((path) => !isDeepStrictEqual(before.get(path), snapshot.entries.get(path))),
      );
    },
  };
}
