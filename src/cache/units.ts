// What the baseline has learnt of each unit, kept under that unit's inputs.
import type { SavedUnit, SavedUnits } from "../model/baseline.ts";
import { digest } from "./digest.ts";
import type { DigestInput } from "./inputs.ts";
import type { ConditionsRecord, Store, UnitRecord } from "./store.ts";
import type { Tree } from "./tree.ts";

interface Circumstances {
  sharedInputs: string[];
  /** They must include the `sharedInputs`. */
  conditions: string[];
  /** What a unit may depend on, besides project files, when its inputs are not known. */
  whenUnseen(): string[];
}

export interface Units {
  /** `isCopied` says whether the sandboxes hold the project just as the cache has read it. */
  find(scope: string, isCopied: () => boolean): SavedUnits;
  save(scope: string, units: SavedUnit[], under: Circumstances): void;
  /** Whether a record can still be of use. */
  isAlive(record: UnitRecord): boolean;
}

export function openUnits(store: Store, tree: Tree, setting: string, digestInput: DigestInput): Units {
  // A file that comes or goes may change what an import or a glob finds, and no unit's inputs would show that.
  const layout = digest(setting, tree.files);
  const keyOf = (scope: string, id: string): string => `unit ${scope} ${id}`;
  const changedIn = (digests: Record<string, string>): string[] =>
    Object.keys(digests).filter((input) => digestInput(input, tree) !== digests[input]);

  function digestAllBut(except: string[]): string {
    const left = new Set(except);
    return digest(tree.files.flatMap((file) => (left.has(file) ? [] : tree.digestOf(file))));
  }

  return {
    find: (scope, isCopied) => (id) => {
      const record = store.records.get(keyOf(scope, id)) as UnitRecord | undefined;
      const under = record && (store.records.get(record.under) as ConditionsRecord | undefined);
      if (record?.layout !== layout || !under || !isCopied() || changedIn(under.conditions).length > 0)
        return undefined;
      if (record.others && record.others.digest !== digestAllBut(record.others.except)) return undefined;
      return { data: record.data, changed: changedIn(record.inputs), sharedInputs: under.sharedInputs ?? [] };
    },
    save(scope, units, { sharedInputs, conditions, whenUnseen }) {
      const digestAll = (inputs: string[]): Record<string, string> =>
        Object.fromEntries(inputs.toSorted().map((input) => [input, digestInput(input, tree)]));
      const record = { conditions: digestAll(conditions), sharedInputs };
      const under = digest(record);
      if (units.length > 0 && !store.records.has(under)) store.put(under, record);
      for (const { id, inputs, anyFileBut: except, data } of units) {
        const others = except && { except, digest: digestAllBut(except) };
        const digests = digestAll(others ? [...inputs, ...whenUnseen()] : inputs);
        store.put(keyOf(scope, id), { layout, under, inputs: digests, others, data });
      }
    },
    isAlive: (record) => record.layout === layout,
  };
}
