import { posix } from "node:path";
import type { TestedVerdict } from "../../model/baseline.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { Service } from "../../model/service.ts";
import type { Suite } from "../../model/suite.ts";
import { descriptorOf } from "../../runners/index.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { baselineError, type MutestError, usageError } from "../../util/errors.ts";
import { describeExit } from "../../util/exit.ts";
import { seconds } from "../../util/text.ts";
import { failingTests, lastLines, missingProgram, nameTests, ranNoTests } from "../command-output.ts";
import { type CommandRun, mutatedBytes, ranOutOfMemory } from "../command.ts";
import type { EngineContext, MutantQueue } from "../engine.ts";
import { unlessHeldBackWrongly } from "../held-back.ts";
import { checkServices, runTests } from "./run-tests.ts";

export interface PlainRun {
  /** False too when the runner says that it ran no test. */
  passed: boolean;
  durationMs: number;
  output: string;
  services: Service[];
}

export interface SwapBaseline {
  durationMs: number;
  flaky: boolean;
  /** Whether the tests use a service that remembers what they do. */
  isOnService?: boolean;
}

export type Measured = SwapBaseline & { workers: number };

export interface Work {
  next: MutantQueue;
  report(mutant: Mutant, verdict: TestedVerdict): void;
}

/** How many failures in a row make a kill, once the tests are known to be flaky. */
export const FLAKY_FAILURES = 6;

/** A plain run has no limit, since nothing tells how long it should take. */
const SLOW_NOTICE_MS = 120_000;

/** One run of the suite's command without any mutant. Whatever it writes is undone. */
export async function runPlain(
  context: EngineContext,
  suite: Suite,
  sandbox: Sandbox,
  onEnd?: () => void,
): Promise<PlainRun> {
  const { command, dir, env } = suite;
  const inspect = (): void => (context.onTracedRun?.(sandbox.processes()), onEnd?.());
  const notice = setTimeout(() => {
    context.log.info(
      `Still waiting for \`${command}\` without any mutant. If it never ends, as in watch mode, ` +
        "give --test-command one that does.",
    );
  }, SLOW_NOTICE_MS);
  const run = await runTests(context, suite, sandbox, { run: command, dir, env }, { inspect }).finally(() =>
    clearTimeout(notice),
  );
  context.log.debug(`\`${command}\` ${describeExit(run)} after ${seconds(run.durationMs)}:\n${run.output}`);
  const missing = missingProgram(run);
  if (missing) throw cannotRun(command, missing);

  if (run.limit === "memory") throw outOfMemory(command, context.options.maxMemory);
  return {
    passed: run.code === 0 && !ranNoTests(run.output),
    durationMs: run.durationMs,
    output: run.output,
    services: run.services,
  };
}

export function outOfMemory(command: string, maxMemory: number): MutestError {
  return baselineError(
    `\`${command}\` needs more than ${maxMemory} MB without any mutant. Raise --max-memory.`,
  );
}

export function cannotRun(command: string, complaint: string): MutestError {
  return usageError(
    `Cannot run the test command \`${command}\`: ${complaint}\n` +
      "Install the project's dependencies, or name the right command with --test-command.",
  );
}

export function redBaseline(suite: Suite, output: string): MutestError {
  const command = `\`${suite.command}\`${suite.dir === "." ? "" : ` in ${suite.dir}`}`;
  const shown = output.trim() === "" ? "It printed nothing." : lastLines(output, 150);
  const failing = failingTests(output, suite.dir);
  if (failing.length === 0 && ranNoTests(output) && !/\bFAIL\b|\bfail(ed|ing)\b/.test(output)) {
    return baselineError(
      `No tests ran: ${command} found none.\n\n${shown}\n\nAdd tests, or give --test-command.`,
    );
  }
  return baselineError(
    `The tests fail without any mutant: ${command}\n\n${shown}\n\n` +
      `Fix ${failing.length > 0 ? nameTests(failing) : "them"} first. ` +
      "If they pass in the project and fail only in a copy of it, use --in-place.",
  );
}

/** The reference verdict: the mutant's text in the file, and the project's own test command. */
export async function swapMutant(...args: Parameters<typeof runMutant>): Promise<TestedVerdict> {
  return { ...(await runMutant(...args)), isFromSwap: true };
}

async function runMutant(
  context: EngineContext,
  suite: Suite,
  sandbox: Sandbox,
  mutant: Mutant,
  baseline: SwapBaseline,
  bytes: Buffer = mutatedBytes(context.sources, mutant),
): Promise<TestedVerdict> {
  const { options, log } = context;
  const longerLimits = timeLimits(baseline, options.execTimeout);
  let timeoutMs = longerLimits.shift() ?? 0;
  let failuresNeeded = baseline.flaky || context.isFlaky ? FLAKY_FAILURES : 1;
  for (;;) {
    // A later test may tidy up what an earlier one has left in a service.
    const command = baseline.isOnService && options.reset === undefined ? suite.command : suite.bailCommand;
    const spec = { run: command, dir: suite.dir, env: suite.env, timeoutMs };
    const run = await unlessHeldBackWrongly(
      sandbox,
      () => {
        sandbox.write(mutant.file, bytes);
        return runTests(
          context,
          suite,
          sandbox,
          { ...spec, mutant: mutant.checksum },
          { mutatedFile: mutant.file },
        );
      },
      () => runTests(context, suite, sandbox, spec),
    );
    log.debug(`${mutant.checksum}: \`${spec.run}\` ${describeExit(run)}:\n${lastLines(run.output, 40)}`);
    await checkServices(context, suite, sandbox, run, [mutant]);
    if (run.limit === "time") {
      const longer = longerLimits.shift();
      if (longer === undefined) return { status: "timeout", reason: `No end after ${seconds(timeoutMs)}.` };
      timeoutMs = longer;
    } else if (ranOutOfMemory(run)) {
      return { status: "timeout", reason: "Out of memory." };
    } else if (run.code === 0) {
      return { status: "survived" };
    } else if (--failuresNeeded === 0) {
      return killedIn(run, suite);
    }
  }
}

/** A limit that the user set is final. A derived one is tried again, in case the machine was busy. */
function timeLimits({ durationMs }: SwapBaseline, execTimeout: number | undefined): number[] {
  return execTimeout === undefined ? [2 * durationMs + 2000, 5 * durationMs + 8000] : [execTimeout * 1000];
}

function killedIn(run: CommandRun, { runner, dir }: Suite): TestedVerdict {
  const named = descriptorOf(runner)
    ?.failingTests?.(run.output)
    .map(({ file, name }) => ({ file: posix.join(dir, file), name }));
  const failing = named ?? failingTests(run.output, dir);
  const reason =
    failing.length > 0 ? `Failed: ${nameTests(failing)}` : `The test command ${describeExit(run)}.`;
  return { status: "killed", reason, ...(named?.[0] && { killedBy: named[0] }) };
}
