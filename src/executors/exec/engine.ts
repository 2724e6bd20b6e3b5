import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, posix, resolve } from "node:path";
import type { TestedVerdict } from "../../model/baseline.ts";
import type { Mutant } from "../../model/mutant.ts";
import { EXEC_TIMEOUT_SECONDS } from "../../model/options.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { type MutestError, usageError } from "../../util/errors.ts";
import { describeExit } from "../../util/exit.ts";
import { remove, writing } from "../../util/files.ts";
import { lastLines, missingProgram } from "../command-output.ts";
import { type CommandRun, mutatedBytes, runCommand } from "../command.ts";
import type { Engine, EngineContext } from "../engine.ts";
import { unlessHeldBackWrongly } from "../held-back.ts";
import { openPool, workerCount } from "../pool.ts";
import { resetServices } from "../services.ts";

/** An interpreter that misses its script exits with 1 or 2, which would read as a verdict. */
const SCRIPT_OF_INTERPRETER =
  /^\s*(?:npx\s+)?(?:node|tsx|jiti|bun|sh|bash|python3?)\s+(["']?)(\w[\w./@-]*\.\w+|[./][\w./@-]*\.\w+)\1(?:\s|$)/;

/** Leaves the testing of each mutant to the user's command, as go-mutesting's `--exec` does. */
export function execEngine(outer: EngineContext, command: string): Engine {
  const pool = openPool(outer);
  const { context } = pool;
  const { options, log } = context;
  const timeout = Math.ceil(options.execTimeout ?? EXEC_TIMEOUT_SECONDS);
  let hasAnswered = false;

  /** Without `isMutated`, the command gets the original in the place of the mutant. */
  async function call(sandbox: Sandbox, mutant: Mutant, isMutated: boolean): Promise<CommandRun> {
    const bytes = isMutated
      ? mutatedBytes(context.sources, mutant)
      : readFileSync(join(sandbox.root, mutant.file));
    const folder = join(context.scratch.dir, "mutants", mutant.checksum);
    const changed = join(folder, mutant.file);
    writing(folder, () => {
      mkdirSync(dirname(changed), { recursive: true });
      writeFileSync(changed, bytes);
    });
    const env = {
      MUTATE_ORIGINAL: join(sandbox.root, mutant.file),
      MUTATE_CHANGED: changed,
      MUTATE_PACKAGE: nearestPackage(sandbox.root, mutant.file),
      MUTATE_TIMEOUT: String(timeout),
      MUTATE_VERBOSE: String(options.verbose),
      MUTATE_DEBUG: String(options.debug),
      MUTATE_CHECKSUM: mutant.checksum,
      MUTATE_MUTATOR: mutant.mutator,
      ...(options.testRecursive && { TEST_RECURSIVE: "true" }),
    };
    sandbox.announce(mutant.file, bytes);
    const spec = {
      run: command,
      dir: ".",
      env,
      untraced: true,
      timeoutMs: timeout * 1000,
      mutant: isMutated ? mutant.checksum : undefined,
    };
    const run = await runCommand(context, sandbox, spec, { mutatedFile: mutant.file });
    if (!options.doNotRemoveTmpFolder) remove(folder);
    await resetServices(context, sandbox);
    if (run.output.trim() !== "") log.verbose(lastLines(run.output, 200));
    return run;
  }

  async function test(sandbox: Sandbox, mutant: Mutant): Promise<TestedVerdict> {
    const script = SCRIPT_OF_INTERPRETER.exec(command)?.[2];
    if (script && !existsSync(resolve(sandbox.root, script)))
      throw notFound(command, `${script} does not exist`);
    const run = await unlessHeldBackWrongly(
      sandbox,
      () => call(sandbox, mutant, true),
      () => call(sandbox, mutant, false),
    );
    const missing = !hasAnswered && missingProgram(run);
    if (missing) throw notFound(command, missing);
    hasAnswered = true;
    return verdictOf(run, timeout);
  }

  return {
    baseline: async () => ({
      reaching: () => undefined,
      sharedInputs: [],
      flakyTests: () => [],
      skippedTests: [],
    }),
    test: (next, report) => pool.drain(workerCount(context), next, test, report),
    close: pool.close,
  };
}

function verdictOf(run: CommandRun, timeout: number): TestedVerdict {
  if (run.limit === "time") return { status: "timeout", reason: `No end after ${timeout} s.` };
  if (run.limit === "memory") return { status: "timeout", reason: "Out of memory." };
  if (run.code === 0) return { status: "killed" };
  if (run.code === 1) return { status: "survived" };
  if (run.code === 2) return { status: "skipped", reason: "The exec command skipped it." };
  const reason = `The exec command ${describeExit(run)}, where 0, 1 or 2 was expected.\n${lastLines(run.output, 10)}`;
  return { status: "error", reason: reason.trimEnd() };
}

/** It need not be a member of the workspace. */
function nearestPackage(root: string, file: string): string {
  const dir = posix.dirname(file);
  return dir === "." || existsSync(join(root, dir, "package.json")) ? dir : nearestPackage(root, dir);
}

function notFound(command: string, cause: string): MutestError {
  return usageError(
    `Cannot run the exec command \`${command}\`: ${cause}\n` +
      "It runs from the project's root. Check its path, and that it is executable.",
  );
}
