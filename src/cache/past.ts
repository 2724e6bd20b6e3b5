// Remembers which mutants were detected, and by what, so that a later change can be checked for lost kills.

import type { Mutant } from "../model/mutant.ts";
import type { Test } from "../model/result.ts";
import { memoizeWeakly } from "../util/collections.ts";
import { digest } from "./digest.ts";
import type { PastRecord, PathsRecord, Store } from "./store.ts";

export interface PastKill {
  checksum: string;
  file: string;
  killedBy?: Test;
  /** The project paths that its tests used. Undefined when they may be any. */
  inputs?: string[];
  commit?: string;
}

export interface Past {
  kills(): PastKill[];
  /** Undefined for a mutant that has no verdict on that commit, and no kill on any. */
  wasDetected(checksum: string, commit: string): boolean | undefined;
  noteKill(kill: PastKill): void;
  noteUndetected(mutant: Pick<Mutant, "checksum" | "file">, commit: string): void;
}

const PREFIX = "past ";

/** `base` is the merge base of this run. What is known of that commit outlasts the verdicts on later ones. */
export function pastIn(store: Store, base?: string): Past {
  const recordOf = (checksum: string): PastRecord | undefined =>
    store.records.get(PREFIX + checksum) as PastRecord | undefined;
  const keyOf = memoizeWeakly((paths: string[]) => {
    const key = `paths ${digest(paths)}`;
    return (store.records.has(key) || store.put(key, { paths }), key);
  });

  function put(checksum: string, record: PastRecord): void {
    if (JSON.stringify(record) !== JSON.stringify(recordOf(checksum))) store.put(PREFIX + checksum, record);
  }

  return {
    kills: () =>
      [...store.records].flatMap(([key, record]) => {
        if (!("of" in record) || !record.kill) return [];
        const { by, uses = "", at } = record.kill;
        const { paths } = (store.records.get(uses) ?? {}) as Partial<PathsRecord>;
        return {
          checksum: key.slice(PREFIX.length),
          file: record.of,
          killedBy: by,
          inputs: paths,
          commit: at,
        };
      }),
    wasDetected(checksum, commit) {
      const { kill, undetectedAt } = recordOf(checksum) ?? {};
      return undetectedAt === commit ? false : kill && true;
    },
    noteKill({ checksum, file, killedBy, inputs, commit }) {
      const { kill, undetectedAt } = recordOf(checksum) ?? {};
      if (base !== undefined && kill?.at === base) return;
      put(checksum, {
        of: file,
        kill: { by: killedBy, uses: inputs && keyOf(inputs), at: commit },
        undetectedAt: undetectedAt === commit ? undefined : undetectedAt,
      });
    },
    noteUndetected({ checksum, file }, commit) {
      const { kill, undetectedAt } = recordOf(checksum) ?? {};
      // A branch must not wipe out the kill that it has lost.
      if (commit === base) put(checksum, { of: file, undetectedAt: commit });
      else if (base === undefined || undetectedAt !== base)
        put(checksum, { of: file, kill, undetectedAt: commit });
    },
  };
}

/** The keys of the records that are still of use. */
export function livePast({ records }: Store, files: ReadonlySet<string>): string[] {
  return [...records].flatMap(([key, record]) =>
    "of" in record && files.has(record.of) ? [key, record.kill?.uses ?? key] : [],
  );
}
