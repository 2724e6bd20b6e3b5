// Keeps a run's verdicts as they arrive, so that Ctrl-C does not lose them.
import { holdsAny } from "../cache/saved.ts";
import type { Options } from "../model/options.ts";
import type { MutantResult, RunResult } from "../model/result.ts";
import type { Source } from "../model/source.ts";
import { findProject } from "../project/find.ts";
import { stateObstacle } from "../project/state.ts";
import { inReportOrder } from "../report/parts/order.ts";
import type { Stop } from "../report/terminal/formats.ts";
import type { Hooks } from "../run/hooks.ts";
import { keepLastRun } from "../run/keep-state.ts";

interface SoFar {
  /** The given ones, which also keep each verdict. */
  hooks: Hooks;
  /** Adds the verdicts to the last run, so that `show` and `--survivors` know them, and gives them. */
  save(): [partial: RunResult, stop: Stop];
}

export function followRun(options: Options, given: Hooks): SoFar {
  const verdicts = new Map<string, MutantResult>();
  let [total, sources]: [number, Source[]] = [0, []];
  const keep = (result: MutantResult): void => void verdicts.set(result.checksum, result);
  return {
    hooks: {
      ...given,
      onStart(...start) {
        [total, sources] = start;
        given.onStart?.(...start);
      },
      onHeld: keep,
      onVerdict(result) {
        keep(result);
        given.onVerdict?.(result);
      },
    },
    save() {
      const { root } = findProject(options.cwd);
      const all = [...verdicts.values()];
      // Ignored and skipped mutants get their verdict without any test.
      const mutants = all.some(({ status }) => status !== "ignored" && status !== "skipped") ? all : [];
      const partial = inReportOrder({
        root,
        sources,
        mutants,
        problems: [],
        packages: [],
        flakyTests: [],
        skippedTests: [],
      });
      const checksums = mutants.map(({ checksum }) => checksum);
      const canKeep = !stateObstacle(root);
      if (canKeep && checksums.length > 0) keepLastRun(partial, { only: checksums }, given.log);
      const resumes = canKeep && options.cache && !options.exec && holdsAny(root, new Set(checksums));
      return [partial, { done: mutants.length, total, resumes }];
    },
  };
}
