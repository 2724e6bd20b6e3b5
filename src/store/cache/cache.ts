import type { Baseline, TestedVerdict } from "../../model/baseline.ts";
import type { Mutant } from "../../model/mutant.ts";
import { outputsOf } from "../../model/options.ts";
import type { Test, Verdict } from "../../model/result.ts";
import type { Suite } from "../../model/suite.ts";
import type { TypeFilter } from "../../typecheck/filter.ts";
import { type Bases, basesOn } from "./basis.ts";
import { digest } from "./digest.ts";
import { fromRuns, toRuns } from "./places.ts";
import { type CacheContext, openRecords, type Records } from "./records.ts";
import { scopeOf, settingOf } from "./setting.ts";
import type { BaselineRecord } from "./store.ts";
import { readTree, type Tree } from "./tree.ts";

/** The verdicts of one suite, once its baseline has run. */
interface BaselineCache {
  /** A verdict whose tests, and all that they use, are unchanged. */
  stillHolds(mutant: Mutant): TestedVerdict | undefined;
  save(mutant: Mutant, verdict: TestedVerdict): void;
}

interface SuiteCache {
  /** A verdict from when every project file was as it is now. It needs no baseline. */
  unchanged(mutant: Mutant): (Verdict & Pick<BaselineRecord, "flakyTests" | "skippedTests">) | undefined;
  /** Whether it has a verdict from any earlier state of the project. */
  has(mutant: Mutant): boolean;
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

export function openCache(context: CacheContext): Cache {
  const { project, options, log } = context;
  const reports = outputsOf(options).map(({ path }) => path);
  const tree = readTree(
    project.root,
    new Set([...reports, ...options.blacklist, options.writeBlacklist ?? ""]),
  );
  const setting = settingOf(project.root, tree);
  const records = openRecords(context, tree, setting);
  const state = records.stateWith([]);
  const withoutTests: BaselineRecord = { state, variables: [], tests: [], flakyTests: [], skippedTests: [] };

  return {
    suite(suite) {
      const scope = scopeOf(project.root, suite, options);
      return {
        unchanged(mutant) {
          const [found, baseline] = records.findUnchanged(scope, mutant) ?? [];
          if (!found?.status || !baseline) return undefined;
          const { status, reason, killedBy } = found;
          const { tests, flakyTests, skippedTests } = baseline;
          const coveredBy = found.coveredBy && fromRuns(found.coveredBy, tests);
          return { status, reason, killedBy, coveredBy, flakyTests, skippedTests };
        },
        has: (mutant) => records.find(scope, mutant) !== undefined,
        after(baseline) {
          // The sandboxes may hold files that were saved after the tree was read.
          const copied = options.inPlace ? tree : tree.asCopied();
          if (copied) {
            const bases = basesOn(
              copied,
              copied === tree ? setting : settingOf(project.root, copied),
              baseline,
            );
            return baselineCache(records, scope, baseline, copied, bases);
          }
          log.verbose("The project changed while mutest was starting, so this run does not use the cache.");
          return { stillHolds: () => undefined, save() {} };
        },
      };
    },
    async typeError(mutant, types) {
      const [found] = records.findUnchanged("types", mutant) ?? [];
      if (found) return found.reason;
      const reason = await types.check(mutant);
      const status = reason ? "skipped" : undefined;
      if (reason !== undefined || types.isWorking())
        records.put("types", mutant, { status, reason }, [`types ${state}`, withoutTests]);
      return reason;
    },
    isRejected: (mutant) => records.findUnchanged("types", mutant)?.[0].status === "skipped",
    close: records.close,
  };
}

function baselineCache(
  records: Records,
  scope: string,
  baseline: Baseline,
  tree: Tree,
  bases: Bases,
): BaselineCache {
  const { tests = [], variables = [], skippedTests } = baseline;
  const places = new Map<Test, number>(tests.map((test, place) => [test, place]));
  const state = records.stateWith(variables, tree);
  const key = digest(scope, state, variables, tests);
  let record: BaselineRecord = { state, variables, tests, flakyTests: [], skippedTests };

  return {
    stillHolds(mutant) {
      const found = records.find(scope, mutant);
      if (!found?.status || !found.basis || !bases.holds(mutant, found)) return undefined;
      const { status, reason, killedBy, basis } = found;
      const evidence = { units: Object.keys(basis.units), inputs: Object.keys(basis.inputs) };
      return { status, reason, killedBy, evidence };
    },
    save(mutant, verdict) {
      const { status, reason, killedBy } = verdict;
      if (status === "error") return;
      const flakyTests = baseline.flakyTests();
      if (flakyTests.length > record.flakyTests.length) record = { ...record, flakyTests };
      const coveredBy =
        verdict.coveredBy && toRuns(verdict.coveredBy.flatMap((test) => places.get(test) ?? []));
      const basis = bases.of(mutant, verdict);
      records.put(scope, mutant, { status, reason, killedBy, coveredBy, basis }, [key, record]);
    },
  };
}
