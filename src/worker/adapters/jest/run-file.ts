// Runs one test file, and fails the run for whatever would make Jest's command fail.
import type { Run } from "../../run-state.ts";
import { type Circus, describeError, followCircus } from "./circus.ts";
import type { JestInternals, Schedule } from "./internals.ts";
import { watchLeftovers } from "./leftovers.ts";
import { reuseScripts } from "./scripts.ts";
import { circusTimeouts } from "./timeouts.ts";
import type { Environment, FileResult, TestFile } from "./types.ts";

export interface FileRunner {
  /** `whole` is false when only some of the tests are to run. */
  run(file: TestFile, run: Run, whole: boolean): Promise<void>;
  giveUp(): boolean;
}

interface Current {
  file: TestFile;
  run: Run;
  environment?: Environment;
  circus?: Circus;
  /** Set once nothing more can change the exit code of a plain run. */
  over?: boolean;
}

function failureOf(result: FileResult, pruned: boolean): string | undefined {
  const { testResults, testExecError, numFailingTests, snapshot } = result;
  if (testExecError) return describeError(testExecError.stack);
  if (testResults.length === 0) return "Your test suite must contain at least one test.";
  if (numFailingTests > 0 || pruned) return undefined;
  if (snapshot.unmatched > 0) return "A snapshot did not match.";
  return snapshot.unchecked > 0 ? "A snapshot is obsolete." : undefined;
}

/** Call before the harness saves the globals. */
export function fileRunner(jest: JestInternals, { runFile, inBand, configs }: Schedule): FileRunner {
  const timeouts = circusTimeouts();
  const leftovers = watchLeftovers();
  const releaseScripts = reuseScripts((context) => context === current?.environment?.getVmContext());
  let current: Current | undefined;

  function fail(message: string | undefined): void {
    if (message !== undefined && !current?.over) current?.run.fail(message);
  }

  // Circus puts its own listener in the place of this one while it runs. Node turns unhandled rejections into these.
  process.on("uncaughtException", (error) => fail(describeError(error)));

  /** In band, the code is the command's own. A worker that exits fails its file whatever the code. */
  function exit(own: Current, code: unknown = process.exitCode): never {
    const message = `process.exit was called with ${String(code ?? 0)}.`;
    if (own === current && (!inBand || Number(code ?? 0) % 256 !== 0)) fail(message);
    own.over = true;
    own.circus?.abandon();
    throw new Error(message);
  }

  jest.onEnvironment((environment) => {
    const own = current;
    if (!own) throw new Error("Jest made an environment outside any run.");
    const realm = environment.global;
    own.environment = environment;
    own.run.useRealm(realm);
    own.circus = followCircus(environment, own.file.path, own.run);
    if (realm.process) realm.process.exit = (code) => exit(own, code);
    return { loadCircus: (load) => timeouts.lend(realm, load) };
  });

  return {
    giveUp: timeouts.fireFirst,
    async run(file, run, whole) {
      const own: Current = (current = { file, run });
      leftovers.forget();
      releaseScripts();
      const outcome = await runFile(file);
      timeouts.clear();
      // What the tests have left is fired early in any case.
      run.useRealTime();
      fail(
        "error" in outcome ? describeError(outcome.error) : failureOf(outcome.result, !!own.circus?.pruned()),
      );

      if (inBand && whole && !configs.globalConfig.forceExit && !own.over && !run.stopped()) {
        const ends = await leftovers.finish(() => run.stopped() || !!own.over);
        if (!ends) fail("Jest would not exit: the tests leave a timer or a server running.");
        if (process.exitCode)
          fail("Jest would exit with an error: code logged, loaded a module or set the exit code too late.");
      }
      own.over ||= !inBand;
    },
  };
}
