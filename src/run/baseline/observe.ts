import type { Mutant } from "../../model/mutant.ts";
import type { Suite } from "../../model/suite.ts";
import { cannotChoose } from "../../suites/chosen.ts";
import { type Observed, readProcesses } from "../../suites/observed.ts";
import { type BaselineContext, showingBaseline } from "./context.ts";
import { prepare, runAndShare } from "./prepare.ts";

const judgesMore = /lint|prettier|coverage|\b(c8|nyc)\b|--noEmit|--update|(jest|vitest).* -u\b/;

const NAME_THE_RUNNER =
  "If Vitest, Jest, Mocha or node:test runs these tests, say so: --runner vitest --test-command 'vitest run'.";

/** A task runner would replay a cached result, and start no runner. */
const NO_TASK_CACHE = { TURBO_FORCE: "true", NX_SKIP_NX_CACHE: "true", NX_DAEMON: "false" };

/** Runs a command that does not show its runners, and gives the suites that it starts, each with its mutants. */
export async function observeRuns(context: BaselineContext, suite: Suite): Promise<Map<Suite, Mutant[]>> {
  const { project, options, mutants, log } = context;
  const script = suite.script ?? suite;
  const before = suite.preparation?.commands ?? [];
  log.info(`Running \`${suite.command}\` once, to see which test runners it starts.`);
  let observed: Observed = { runs: [], readByOthers: new Set() };
  const run = await showingBaseline(context, async () => {
    await prepare(context, script, before);
    const where = { dir: suite.dir, env: { ...suite.env, ...NO_TASK_CACHE } };
    // What the tests themselves leave behind could hide a mutant, so only what came before them stays.
    return runAndShare(context, where, suite.command, (sandbox) => {
      observed = readProcesses(sandbox.processes(), sandbox.root, project, options);
      return observed.runs[0]?.startedAt ?? 0;
    });
  });
  context.scratch.throwIfEscaped();
  const { runs, readByOthers } = observed;

  // After a failure it may not have come to all its runners. Swap's baseline says what is wrong.
  if (runs.length === 0) {
    if (options.tests.length > 0 && run.code === 0) throw cannotChoose(suite.command);
    if (judgesMore.test(suite.command)) {
      log.warn(
        `\`${suite.command}\` is run as it is, so its linter, coverage or snapshot flags can change verdicts. ` +
          "Pass --test-command to run only the tests.",
      );
    }
    const swapReason =
      run.code === 0 ? suite.swapReason : `\`${suite.command}\` failed while mutest watched it`;
    return new Map([[{ ...suite, swapReason, swapAdvice: NAME_THE_RUNNER }, [...mutants]]]);
  }

  // The command may also build or set up what its runners need.
  const { dir, command, bailCommand, env } = script;
  const inherited = {
    builds: suite.builds,
    script: { dir, command, bailCommand, env },
    preparation: { commands: [...before, suite.command], mayServeTests: true },
  };
  const suites = new Map<Suite, Mutant[]>(
    runs
      .toSorted((a, b) => Number(!!a.suite.swapReason) - Number(!!b.suite.swapReason))
      .map((each) => [{ ...each.suite, ...inherited }, [...mutants]]),
  );
  const readElsewhere = mutants.filter(({ file }) => readByOthers.has(file));
  if (readElsewhere[0]) {
    const swapReason = `\`${suite.command}\` also reads ${readElsewhere[0].file} outside its test runners`;
    suites.set({ ...suite, swapReason, swapAdvice: NAME_THE_RUNNER }, readElsewhere);
  }
  return suites;
}
