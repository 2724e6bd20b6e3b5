import { resolve } from "node:path";
import type { Baseline, EngineContext, Finding } from "../engines/engine.ts";
import type { Mutant } from "../mutants/mutant.ts";
import type { TypeFilter } from "../mutants/types/filter.ts";
import type { Test, Verdict } from "../result.ts";
import type { Suite } from "../runners/suite.ts";
import { basesOn } from "./basis.ts";
import { digest, digestBytes } from "./digest.ts";
import { fromRuns, toRuns } from "./places.ts";
import { scopeOf, settingOf } from "./setting.ts";
import { type BaselineRecord, openStore, type VerdictRecord } from "./store.ts";
import { readTree } from "./tree.ts";

/** The verdicts of one suite, once its baseline has run. */
interface BaselineCache {
  /** A verdict whose tests, and all that they use, are unchanged. */
  stillHolds(mutant: Mutant): Finding | undefined;
  save(mutant: Mutant, finding: Finding): void;
}

interface SuiteCache {
  /** A verdict from when every project file was as it is now. It needs no baseline. */
  unchanged(mutant: Mutant): (Verdict & Pick<BaselineRecord, "flakyTests" | "skippedTests">) | undefined;
  after(baseline: Baseline): BaselineCache;
}

export interface Cache {
  suite(suite: Suite): SuiteCache;
  /** The type filter's answer, which any file may change. */
  typeError(mutant: Mutant, types: TypeFilter): Promise<string | undefined>;
  /** Whether that answer is known to be an error. */
  isRejected(mutant: Mutant): boolean;
  close(): void;
}

const noTests = { variables: [], tests: [], flakyTests: [], skippedTests: [] };

export function openCache({ project: { root }, options, sources, log }: EngineContext): Cache {
  const { json, html, markdown, sarif, writeBlacklist, blacklist } = options;
  const outputs = [json, html, markdown, sarif, writeBlacklist, ...blacklist].flatMap((path) =>
    path ? resolve(path) : [],
  );
  const tree = readTree(root, new Set(outputs));
  const setting = settingOf(root, tree);
  const stateWith = (variables: string[]): string =>
    digest(
      setting,
      tree.digest,
      variables.map((name) => process.env[name]),
    );
  const store = openStore(root, log);
  const texts = new Map([...sources].map(([file, { text }]) => [file, digestBytes(text)]));
  const editOf = ({ file, start, end, replacement }: Mutant): string =>
    `${texts.get(file)} ${digest(start, end, replacement)}`;

  function earlier(scope: string, mutant: Mutant): VerdictRecord | undefined {
    const record = store.records.get(`${scope} ${mutant.checksum}`) as VerdictRecord | undefined;
    return record?.edit === editOf(mutant) ? record : undefined;
  }

  function currentBaseline(record: VerdictRecord | undefined): BaselineRecord | undefined {
    const baseline = record && (store.records.get(record.baseline) as BaselineRecord | undefined);
    return baseline && baseline.state === stateWith(baseline.variables) ? baseline : undefined;
  }

  function put(
    scope: string,
    mutant: Mutant,
    baseline: BaselineRecord,
    key: string,
    rest: Partial<VerdictRecord>,
  ): void {
    if (store.records.get(key) !== baseline) store.put(key, baseline);
    store.put(`${scope} ${mutant.checksum}`, {
      file: mutant.file,
      edit: editOf(mutant),
      baseline: key,
      ...rest,
    });
  }

  function after(scope: string, baseline: Baseline): BaselineCache {
    // The sandboxes may hold files that were saved after the tree was read.
    if (!options.inPlace && tree.hasChanged()) {
      log.verbose("The project changed while mutest was starting, so this run does not use the cache.");
      return { stillHolds: () => undefined, save() {} };
    }
    const bases = basesOn(tree, setting, baseline);
    const tests = baseline.tests ?? [];
    const places = new Map<Test, number>(tests.map((test, place) => [test, place]));
    const variables = baseline.variables ?? [];
    const state = stateWith(variables);
    const key = digest(scope, state, variables, tests);
    let record: BaselineRecord = {
      state,
      variables,
      tests,
      flakyTests: [],
      skippedTests: baseline.skippedTests,
    };

    return {
      stillHolds(mutant) {
        const found = earlier(scope, mutant);
        if (!found?.status || !found.basis || !bases.holds(mutant, found)) return undefined;
        const { status, reason, killedBy, basis } = found;
        return {
          status,
          reason,
          killedBy,
          evidence: { units: Object.keys(basis.units), inputs: Object.keys(basis.inputs) },
        };
      },
      save(mutant, finding) {
        const { status, reason, killedBy, coveredBy } = finding;
        if (status === "error") return;
        const flakyTests = baseline.flakyTests();
        if (flakyTests.length > record.flakyTests.length) record = { ...record, flakyTests };
        const runs = coveredBy && toRuns(coveredBy.flatMap((test) => places.get(test) ?? []));
        put(scope, mutant, record, key, {
          status,
          reason,
          killedBy,
          coveredBy: runs,
          basis: bases.of(mutant, finding),
        });
      },
    };
  }

  const typesBaseline: BaselineRecord = { state: stateWith([]), ...noTests };

  return {
    suite(suite) {
      const scope = scopeOf(root, suite, options);
      return {
        unchanged(mutant) {
          const found = earlier(scope, mutant);
          const baseline = currentBaseline(found);
          if (!found?.status || !baseline) return undefined;
          const { status, reason, killedBy, coveredBy } = found;
          const { tests, flakyTests, skippedTests } = baseline;
          return {
            status,
            reason,
            killedBy,
            coveredBy: coveredBy && fromRuns(coveredBy, tests),
            flakyTests,
            skippedTests,
          };
        },
        after: (baseline) => after(scope, baseline),
      };
    },
    async typeError(mutant, types) {
      const found = earlier("types", mutant);
      if (currentBaseline(found)) return found?.reason;
      const reason = await types.check(mutant);
      if (reason !== undefined || types.isWorking())
        put("types", mutant, typesBaseline, `types ${typesBaseline.state}`, {
          status: reason ? "skipped" : undefined,
          reason,
        });
      return reason;
    },
    isRejected: (mutant) =>
      earlier("types", mutant)?.status === "skipped" && !!currentBaseline(earlier("types", mutant)),
    close() {
      const files = new Set(tree.files);
      const isAlive = ({ file, edit }: VerdictRecord): boolean =>
        files.has(file) && edit.startsWith(texts.get(file) ?? "");
      const verdicts = [...store.records.values()].filter((record) => "edit" in record).filter(isAlive);
      const inUse = new Set(verdicts.map(({ baseline }) => baseline));
      store.compact((key, record) => ("edit" in record ? isAlive(record) : inUse.has(key)));
    },
  };
}
