// The cache on disk: a header line, then one record a line, each behind its own digest. Records are appended as
// they arrive, and a later one replaces an earlier one with the same key.
import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Status, Test } from "../model/result.ts";
import { stateDir, stateObstacle, statePath } from "../project/state.ts";
import { messageOf } from "../util/errors.ts";
import type { Log } from "../util/log.ts";
import { batched, writeAtomically } from "../util/write.ts";
import { digestBytes } from "./digest.ts";

const header = "mutest cache 2";

/** What one baseline showed. Verdicts refer to its tests by their places in `tests`. */
export interface BaselineRecord {
  /** One digest of the setting, of all project files, and of the values of `variables`. */
  state: string;
  /** The environment variables that the tests read, named as inputs. */
  variables: string[];
  tests: Test[];
  flakyTests: Test[];
  skippedTests: Test[];
}

/** Many verdicts have the same conditions, so those are stored once. */
export interface ConditionsRecord {
  /** The digest of each input. */
  conditions: Record<string, string>;
  /** For units: which of the inputs are the runner's own. */
  sharedInputs?: string[];
}

export interface UnitRecord {
  /** One digest of the setting and of the names of all project files. */
  layout: string;
  /** The key of its conditions record. */
  under: string;
  /** The digest of each input. */
  inputs: Record<string, string>;
  /** For a unit whose inputs are not known: one digest of all project files but these. */
  others?: { except: string[]; digest: string };
  data: unknown;
}

export interface VerdictRecord {
  file: string;
  /** The digest of the file's text and of the edit. */
  edit: string;
  /** The key of its baseline record. */
  baseline: string;
  /** The key of its conditions record. The type filter has none. */
  under?: string;
  /** For a script whose test runs had to be observed: the scopes of those, which have the verdicts. */
  parts?: string[];
  /** Undefined for a mutant that the type filter let pass. With a `reason`, its errors are in dead code. */
  status?: Status;
  reason?: string;
  killedBy?: Test;
  /** Runs of places, each as first and last. */
  coveredBy?: number[];
  /** For a timeout, which more memory may turn into another verdict: the limit that it was had under. */
  maxMemory?: number;
  /** Without it, the verdict holds only while no project file changes. */
  basis?: { shared: string; units: Record<string, string>; inputs: Record<string, string> };
}

/** What is remembered of a mutant after its verdict has ceased to hold. The commits are those of a clean checkout. */
export interface PastRecord {
  of: string;
  /** `uses` is the key of a `PathsRecord`. Without it, the kill may rest on any file. */
  kill?: { by?: Test; uses?: string; at?: string };
  undetectedAt?: string;
}

export interface PathsRecord {
  paths: string[];
}

type CacheRecord = PastRecord | PathsRecord | BaselineRecord | ConditionsRecord | UnitRecord | VerdictRecord;

export interface Store {
  records: ReadonlyMap<string, CacheRecord>;
  put(key: string, record: CacheRecord): void;
  /** Rewrites the file with only these records. */
  compact(keep: (key: string, record: CacheRecord) => boolean): void;
}

function lineOf(key: string, record: CacheRecord): string {
  const json = JSON.stringify([key, record]);
  return `${digestBytes(json)} ${json}`;
}

/** Throws when the file is damaged. Another version of the format is no damage, but has nothing that can be trusted. */
export function parseCache(text: string): Map<string, CacheRecord> {
  const [first, ...lines] = text.replace(/^\uFEFF/, "").split(/\r?\n/);
  if (!first?.startsWith("mutest cache ")) throw new Error("its header is missing");
  if (first !== header) return new Map();
  // A run that was killed may have left half a line at the end.
  lines.pop();
  const records = new Map<string, CacheRecord>();
  for (const [index, line] of lines.entries()) {
    if (line === "") continue;
    const json = line.slice(line.indexOf(" ") + 1);
    if (!line.startsWith(`${digestBytes(json)} `)) throw new Error(`line ${index + 2} is damaged`);
    records.set(...(JSON.parse(json) as [string, CacheRecord]));
  }
  return records;
}

/** Records that are never written to the disk. */
export type Memory = Map<string, CacheRecord>;

export function storeIn(records: Memory): Store {
  return {
    records,
    put: (key, record) => void records.set(key, record),
    compact(keep) {
      for (const [key, record] of records) if (!keep(key, record)) records.delete(key);
    },
  };
}

export function openStore(root: string, log: Log): Store {
  const dir = join(statePath(root), "cache");
  const path = join(dir, "verdicts");
  let records = new Map<string, CacheRecord>();
  // The run has already warned of a state folder that cannot be written.
  let [written, broken] = [false, stateObstacle(root) !== undefined];

  function attempt(write: () => void): void {
    if (broken) return;
    try {
      write();
    } catch (error) {
      broken = true;
      log.warn(`Verdicts are not being saved in ${dir}: ${messageOf(error)}`);
    }
  }

  function rewrite(): void {
    stateDir(root);
    mkdirSync(dir, { recursive: true });
    writeAtomically(
      path,
      batched([header, ...[...records].map(([key, record]) => lineOf(key, record))], "\n"),
    );
  }

  try {
    if (existsSync(path)) records = parseCache(readFileSync(path, "utf8"));
  } catch (error) {
    const fate = broken ? "" : ` It is set aside as ${path}.damaged.`;
    log.warn(`The cache cannot be used, since ${messageOf(error)}.${fate}`);
    attempt(
      () => (
        rmSync(`${path}.damaged`, { recursive: true, force: true }),
        renameSync(path, `${path}.damaged`)
      ),
    );
  }

  return {
    records,
    put(key, record) {
      records.set(key, record);
      // The first write drops a half line, which the next record would otherwise be joined to.
      attempt(() =>
        written && existsSync(path) ? appendFileSync(path, `${lineOf(key, record)}\n`) : rewrite(),
      );
      written = true;
    },
    compact(keep) {
      storeIn(records).compact(keep);
      if (written) attempt(rewrite);
    },
  };
}
