import type { Baseline, SavedUnits, TestedVerdict } from "../model/baseline.ts";
import type { Mutant } from "../model/mutant.ts";
import { outputsOf } from "../model/options.ts";
import type { Test, Verdict } from "../model/result.ts";
import { isUndetected } from "../model/score.ts";
import type { Suite } from "../model/suite.ts";
import type { TypeFilter } from "../mutants/types/filter.ts";
import { WHOLE_ENVIRONMENT } from "../runtime/trace/inputs.ts";
import { memoize } from "../util/collections.ts";
import { type Bases, basesOn } from "./basis.ts";
import { conditionsOf, withoutValues } from "./conditions.ts";
import { digest } from "./digest.ts";
import { inputDigester } from "./inputs.ts";
import type { Past } from "./past.ts";
import { fromRuns, toRuns } from "./places.ts";
import { type CacheContext, openRecords, type Records } from "./records.ts";
import { scopeOf, settingOf } from "./setting.ts";
import type { BaselineRecord } from "./store.ts";
import { readTree, type Tree } from "./tree.ts";
import type { Watch } from "./watch.ts";

/** The verdicts of one suite, once its baseline has run. */
interface BaselineCache {
  /** A verdict whose tests, and all that they use, are unchanged. */
  stillHolds(mutant: Mutant): TestedVerdict | undefined;
  save(mutant: Mutant, verdict: TestedVerdict): void;
}

type Unchanged = Verdict & Pick<BaselineRecord, "flakyTests" | "skippedTests">;

interface SuiteCache {
  /** The verdict of each of its test runs, from when every input was as it is now. It needs no baseline. */
  unchanged(mutant: Mutant): Unchanged[] | undefined;
  /** Notes the test runs that a script was seen to start, so that `unchanged` can answer for them without running it. */
  consistsOf(mutant: Mutant, suites: Suite[]): void;
  savedUnits: SavedUnits;
  /** Whether it has any verdict on this edit, which will then probably still hold. */
  has(mutant: Mutant): boolean;
  after(baseline: Baseline): BaselineCache;
}

export interface Cache {
  past: Past;
  suite(suite: Suite): SuiteCache;
  /** The type filter's answer, which any file may change. */
  typeError(mutant: Mutant, types: TypeFilter): ReturnType<TypeFilter["check"]>;
  /** Whether that answer is known to be an error that skips the mutant. */
  isRejected(mutant: Mutant): boolean;
  close(): void;
}

export function openCache(context: CacheContext, watch: Watch): Cache {
  const { project, options, log } = context;
  const scopeFor = (suite: Suite): string => scopeOf(project.root, suite, context);
  const reports = outputsOf(options).map(({ path }) => path);
  const tree = readTree(
    project.root,
    new Set([...reports, ...options.blacklist, options.writeBlacklist ?? ""]),
    watch.scratch.bulk,
  );
  const setting = settingOf(project.root, tree);
  const digestInput = inputDigester(project.root);
  const records = openRecords(context, tree, setting, digestInput);
  const state = records.stateWith([]);
  const withoutTests: BaselineRecord = { state, variables: [], tests: [], flakyTests: [], skippedTests: [] };

  return {
    past: records.past,
    suite(suite) {
      const scope = scopeFor(suite);
      // The sandboxes may hold files that were saved after the tree was read. Ask once they have been made.
      const copies = memoize((read: Tree) => ({ copied: options.inPlace ? read : read.asCopied() }));
      const copy = (): Tree | undefined => copies(tree).copied;
      return {
        unchanged: (mutant) => unchangedIn(records, scope, mutant),
        has: (mutant) => records.find(scope, mutant) !== undefined,
        consistsOf(mutant, suites) {
          const parts = suites.map(scopeFor);
          if (parts.includes(scope)) return;
          const conditions = { [WHOLE_ENVIRONMENT]: digestInput(WHOLE_ENVIRONMENT, tree) };
          records.put(scope, mutant, { parts, conditions }, [`untested ${state}`, withoutTests]);
        },
        savedUnits: records.units.find(scope, () => copy() === tree && !watch.preparation.hasRun),
        after(baseline) {
          const copied = copy();
          if (copied) {
            const digestOf = (input: string): string => digestInput(input, copied);
            const bases = basesOn(
              digestOf,
              copied === tree ? setting : settingOf(project.root, copied),
              baseline,
              watch.preparation.written,
            );
            const conditions = conditionsOf(project.root, watch, suite, baseline);
            // The project does not show what is in the files that a preparation writes.
            if (copied === tree && !watch.preparation.hasRun) {
              const { sharedInputs } = baseline;
              const always = conditions({ status: "survived", evidence: { units: [], inputs: [] } });
              const whenUnseen = (): string[] => conditions({ status: "survived" });
              const under = { sharedInputs, conditions: [...sharedInputs, ...always], whenUnseen };
              records.units.save(scope, baseline.unitsToSave?.() ?? [], under);
            }
            return baselineCache(records, scope, baseline, { tree: copied, digestOf, bases, conditions });
          }
          log.verbose("The project changed while mutest was starting, so this run does not use the cache.");
          return { stillHolds: () => undefined, save() {} };
        },
      };
    },
    async typeError(mutant, types) {
      const [found] = records.findUnchanged("types", mutant) ?? [];
      if (found) return found.reason ? { message: found.reason, isInDeadCode: !found.status } : undefined;
      const error = await types.check(mutant);
      const status = error && !error.isInDeadCode ? "skipped" : undefined;
      if (error || types.isWorking())
        records.put("types", mutant, { status, reason: error?.message }, [`untested ${state}`, withoutTests]);
      return error;
    },
    isRejected: (mutant) => records.findUnchanged("types", mutant)?.[0].status === "skipped",
    close: records.close,
  };
}

function unchangedIn(records: Records, scope: string, mutant: Mutant): Unchanged[] | undefined {
  const [found, baseline] = records.findUnchanged(scope, mutant) ?? [];
  if (found?.parts) {
    const verdicts: Unchanged[] = [];
    for (const part of found.parts) {
      const ofPart = unchangedIn(records, part, mutant);
      if (!ofPart) return undefined;
      verdicts.push(...ofPart);
      if (!ofPart.every(isUndetected)) break;
    }
    return verdicts;
  }
  if (!found?.status || !baseline) return undefined;
  const { status, reason, killedBy } = found;
  const { tests, flakyTests, skippedTests } = baseline;
  const coveredBy = found.coveredBy && fromRuns(found.coveredBy, tests);
  return [{ status, reason, killedBy, coveredBy, flakyTests, skippedTests }];
}

/** The project as the sandboxes have it, and what verdicts on it depend on. */
interface Tested {
  tree: Tree;
  digestOf(input: string): string;
  bases: Bases;
  conditions(verdict: TestedVerdict): string[];
}

function baselineCache(
  records: Records,
  scope: string,
  baseline: Baseline,
  { tree, digestOf, bases, conditions }: Tested,
): BaselineCache {
  const { tests = [], variables = [], skippedTests } = baseline;
  const places = new Map<Test, number>(tests.map((test, place) => [test, place]));
  const state = records.stateWith(variables, tree);
  const key = digest(scope, state, variables, tests);
  let record: BaselineRecord = { state, variables, tests, flakyTests: [], skippedTests };
  /** A verdict that is reused keeps its conditions, since its mutant does not run to show them again. */
  const inherited = new Map<Mutant, string[]>();

  return {
    stillHolds(mutant) {
      const found = records.find(scope, mutant);
      if (!found?.status || !found.basis || !bases.holds(mutant, found)) return undefined;
      const met = records.metConditions(found, tree);
      if (!met) return undefined;
      inherited.set(mutant, met);
      const { status, reason, killedBy, basis } = found;
      const evidence = { units: Object.keys(basis.units), inputs: Object.keys(basis.inputs) };
      return { status, reason, killedBy, evidence };
    },
    save(mutant, verdict) {
      const { status, killedBy } = verdict;
      if (status === "error") return;
      const flakyTests = baseline.flakyTests();
      if (flakyTests.length > record.flakyTests.length) record = { ...record, flakyTests };
      const coveredBy =
        verdict.coveredBy && toRuns(verdict.coveredBy.flatMap((test) => places.get(test) ?? []));
      const basis = bases.of(mutant, verdict);
      const inputs = [...new Set([...conditions(verdict), ...(inherited.get(mutant) ?? [])])].sort();
      inherited.delete(mutant);
      const reason = verdict.reason && withoutValues(verdict.reason, [...inputs, ...variables]);
      const digests = Object.fromEntries(inputs.map((input) => [input, digestOf(input)]));
      records.put(scope, mutant, { status, reason, killedBy, coveredBy, basis, conditions: digests }, [
        key,
        record,
      ]);
    },
  };
}
