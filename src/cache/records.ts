import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import type { Project } from "../model/project.ts";
import type { Source } from "../model/source.ts";
import { forcedValue } from "../mutants/types/dead-code.ts";
import { memoize } from "../util/collections.ts";
import type { Log } from "../util/log.ts";
import { digest, digestBytes } from "./digest.ts";
import type { DigestInput } from "./inputs.ts";
import { livePast, type Past, pastIn } from "./past.ts";
import {
  type BaselineRecord,
  type ConditionsRecord,
  type Memory,
  openStore,
  storeIn,
  type UnitRecord,
  type VerdictRecord,
} from "./store.ts";
import type { Tree } from "./tree.ts";
import { openUnits, type Units } from "./units.ts";

/** The run that the cache is opened for. */
export interface CacheContext {
  project: Project;
  options: Options;
  sources: ReadonlyMap<string, Source>;
  log: Log;
  /** With `--no-cache`, a session has a cache of its own. */
  round?: { memory?: Memory };
  /** As in `EngineContext`. */
  firstTests?: string[];
  /** With `--since`, the merge base. */
  base?: string;
}

type Outcome = Omit<VerdictRecord, "file" | "edit" | "baseline" | "under"> & Partial<ConditionsRecord>;

/** The store, looked up by mutant. A scope names one way of judging mutants: a suite, or the type filter. */
export interface Records {
  /** One digest of all that a verdict may depend on, given the variables that the tests read. */
  stateWith(variables: string[], files?: Tree): string;
  /** The record of this very edit to this very text. */
  find(scope: string, mutant: Mutant): VerdictRecord | undefined;
  /** The inputs of a record's conditions, if none of them has changed. */
  metConditions(record: VerdictRecord, files?: Tree): string[] | undefined;
  /** The record with its baseline, if no project file and no other input has changed since. */
  findUnchanged(scope: string, mutant: Mutant): [VerdictRecord, BaselineRecord] | undefined;
  put(scope: string, mutant: Mutant, outcome: Outcome, baseline: [key: string, record: BaselineRecord]): void;
  units: Units;
  past: Past;
  /** Drops the records of files that have changed or gone. */
  close(): void;
}

export function openRecords(
  { project, options, sources, log, round, base }: CacheContext,
  tree: Tree,
  setting: string,
  digestInput: DigestInput,
): Records {
  const store = round?.memory ? storeIn(round.memory) : openStore(project.root, log);
  const units = openUnits(store, tree, setting, digestInput);
  const texts = new Map([...sources].map(([file, { text }]) => [file, digestBytes(text)]));

  function editOf({ file, start, end, replacement }: Mutant): string {
    // A forced condition may fail to compile only in dead code. A record from a run that did not look for that,
    // without the type filter or by an older one, may be a needless skip or a kill by the compiler.
    const marks = options.typecheck && forcedValue({ replacement }) !== undefined ? ["dead code"] : [];
    return `${texts.get(file)} ${digest(start, end, replacement, ...marks)}`;
  }

  function stateWith(variables: string[], files: Tree = tree): string {
    const values = variables.map((input) => digestInput(input, files));
    return digest(setting, files.digest, values);
  }

  function find(scope: string, mutant: Mutant): VerdictRecord | undefined {
    const record = store.records.get(`${scope} ${mutant.checksum}`) as VerdictRecord | undefined;
    const hasMoreMemory = options.maxMemory > (record?.maxMemory ?? Infinity);
    return record?.edit === editOf(mutant) && !hasMoreMemory ? record : undefined;
  }

  const metIn = memoize((files: Tree) =>
    memoize((key: string) => {
      const { conditions } = (store.records.get(key) ?? {}) as Partial<ConditionsRecord>;
      const inputs = conditions && Object.keys(conditions);
      return inputs?.every((input) => digestInput(input, files) === conditions?.[input]) ? inputs : undefined;
    }),
  );
  const metConditions: Records["metConditions"] = ({ under }, files = tree) =>
    under === undefined ? [] : metIn(files)(under);

  return {
    units,
    past: pastIn(store, base),
    stateWith,
    find,
    metConditions,
    findUnchanged(scope, mutant) {
      const record = find(scope, mutant);
      const baseline = record && (store.records.get(record.baseline) as BaselineRecord | undefined);
      return baseline && baseline.state === stateWith(baseline.variables) && metConditions(record)
        ? [record, baseline]
        : undefined;
    },
    put(scope, mutant, { conditions, ...outcome }, [key, baseline]) {
      const under = conditions && digest(conditions);
      if (conditions && under && !store.records.has(under)) store.put(under, { conditions });
      if (store.records.get(key) !== baseline) store.put(key, baseline);
      const maxMemory = outcome.status === "timeout" ? options.maxMemory : undefined;
      const record = { file: mutant.file, edit: editOf(mutant), baseline: key, under, ...outcome, maxMemory };
      store.put(`${scope} ${mutant.checksum}`, record);
    },
    close() {
      const files = new Set(tree.files);
      const isAlive = ({ file, edit }: VerdictRecord): boolean =>
        files.has(file) && edit.startsWith(texts.get(file) ?? "");
      const verdicts = [...store.records.values()].filter((record) => "edit" in record).filter(isAlive);
      const saved = [...store.records].filter(([, record]) => "layout" in record && units.isAlive(record));
      const inUse = new Set([
        ...livePast(store, files),
        ...verdicts.flatMap(({ baseline, under }) => [baseline, under]),
        ...saved.flatMap(([key, record]) => [key, (record as UnitRecord).under]),
      ]);
      store.compact((key, record) => ("edit" in record ? isAlive(record) : inUse.has(key)));
    },
  };
}
