// Many runs on one project. Each round is an ordinary run, in which the cache decides what still holds.
import { type Memory, openStore } from "../cache/store.ts";
import type { Round } from "../executors/rounds.ts";
import type { Mutant } from "../model/mutant.ts";
import { type Options, outputsOf } from "../model/options.ts";
import type { RunResult } from "../model/result.ts";
import { findProject } from "../project/find.ts";
import { stateObstacle } from "../project/state.ts";
import type { Hooks } from "../run/hooks.ts";
import type { Kept } from "../run/kept.ts";
import { type Plan, planRun } from "../run/plan.ts";
import { run } from "../run/run.ts";
import { ExitCode, MutestError } from "../util/errors.ts";
import { type Log, silentLog } from "../util/log.ts";
import { createHistory } from "./history.ts";
import { keepMutants } from "./kept-mutants.ts";
import { keepScratch, Outdated } from "./kept-scratch.ts";
import { keepTypes } from "./kept-types.ts";
import { savesBetween, type Scan, scanProject } from "./scan.ts";

/** A part of what the session's options select. */
export interface Selection {
  files(file: string): boolean;
  mutants(mutant: Mutant): boolean;
}

type RoundHooks = Hooks & Pick<Round, "onEarlyKill">;

export interface Session {
  root: string;
  options: Options;
  /** The mutants of the project as it is now. */
  plan(log: Log, selection?: Selection): Promise<Plan>;
  /** One round at a time. After an abort or a failure, the session is still fit for the next. */
  run(hooks: RoundHooks, selection?: Selection): Promise<RunResult>;
  scan(): Scan;
  /** Whether a test or its runner has been seen to read the file. */
  hasRead(file: string): boolean;
  close(): Promise<void>;
}

/** Rounds must share their verdicts even when the disk does not keep them. */
function memoryFor(root: string, { cache }: Options): Memory | undefined {
  if (!cache) return new Map();
  return stateObstacle(root) ? new Map(openStore(root, silentLog).records) : undefined;
}

export function openSession(options: Options): Session {
  const { root } = findProject(options.cwd);
  const outputs = new Set(outputsOf(options).map(({ path }) => path));
  const [scratch, mutants, types, history] = [
    keepScratch(outputs),
    keepMutants(),
    keepTypes(),
    createHistory(),
  ];
  const scan = (): Scan => scanProject(root, outputs);
  const memory = memoryFor(root, options);
  const saidOfState = new Set<string>();
  let seen = scan();
  let hasRun = false;

  function catchUp(): void {
    const now = scan();
    const saves = savesBetween(seen, now);
    seen = now;
    mutants.noteSaves(saves);
    types.noteSaves(findProject(options.cwd), saves);
  }

  function collecting(selection?: Selection): Kept["collectMutants"] {
    if (!selection) return mutants.collectMutants;
    return (from, targets, given, log) => {
      const chosen = targets.filter(({ file }) => selection.files(file));
      const named = chosen.length < targets.length ? chosen.map(({ file }) => file) : given.targets;
      const all = mutants.collectMutants(from, chosen, { ...given, targets: named }, log);
      return {
        ...all,
        mutants: all.mutants.filter(selection.mutants),
        ignored: all.ignored.filter(selection.mutants),
      };
    };
  }

  async function runOnce(hooks: RoundHooks, selection?: Selection): Promise<RunResult> {
    catchUp();
    const kept: Kept = {
      collectMutants: collecting(selection),
      openScratch: scratch.openScratch,
      watchScratch: scratch.watchScratch,
      openTypeFilter: types.openTypeFilter,
      warmsUp: !selection && !hasRun && options.engine !== "swap",
      saidOfState,
      round: {
        parking: scratch.parking,
        memory,
        inOrder: (all) =>
          history.inOrder(all, {
            sources: scratch.sources(),
            written: scratch.written(),
            waitsForTypes: (mutant) => options.typecheck && !types.hasAnswer(mutant),
          }),
        edits: scratch.edits,
        onEarlyKill: hooks.onEarlyKill,
        wasUndetected: history.wasUndetected,
      },
    };
    const result = await run(
      { ...options, cache: true },
      {
        ...hooks,
        kept,
        onVerdict: (each) => (history.note(each), hooks.onVerdict?.(each)),
      },
    );
    if (!selection) history.finish(result);
    scratch.edits.clear();
    hasRun = true;
    return result;
  }

  return {
    root,
    options,
    scan,
    hasRead: scratch.hasRead,
    close: scratch.close,
    plan: (log, selection) => (catchUp(), planRun(options, log, collecting(selection))),
    async run(hooks, selection) {
      for (;;) {
        try {
          return await runOnce(hooks, selection);
        } catch (error) {
          if (error instanceof Outdated) {
            // Two saves within one tick of the disk's clock look like one to a scan.
            mutants.forget();
            continue;
          }
          // After anything but a cancel or red tests, the copies may be in any state.
          const isRed = error instanceof MutestError && error.exitCode === ExitCode.baseline;
          if (!isRed && !hooks.signal?.aborted) await scratch.close();
          throw error;
        }
      }
    },
  };
}
