// One run of the test command, and what must follow it where the tests use a service.

import type { Mutant } from "../../model/mutant.ts";
import { isShared, remembers, type Service } from "../../model/service.ts";
import type { Suite } from "../../model/suite.ts";
import { descriptorOf } from "../../runners/index.ts";
import type { TreeSpec } from "../../sandbox/process/process-tree.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { lastLines } from "../command-output.ts";
import { type Afterwards, type CommandRun, runCommand } from "../command.ts";
import type { EngineContext } from "../engine.ts";
import { resetServices, spoiltError, unabortable } from "../services.ts";
import { isOnService } from "../tidying.ts";
import { startWorkerProcess } from "../warm/worker-process.ts";

/** The tests may fail by chance, and a run that fails may also clean up. */
const CONTROLS = 3;

const lasting = ({ services }: CommandRun): Service[] =>
  services.filter((each) => remembers(each) && isShared(each));

/** A worker of the warm engine can run a teardown that is a file of its own. */
async function tearDownAlone(context: EngineContext, suite: Suite, sandbox: Sandbox): Promise<void> {
  if (!descriptorOf(suite.runner)?.warm || suite.swapReason) return;
  const [worker] = await startWorkerProcess(unabortable(context), suite, sandbox, false, {
    order: async () => ({ setsUp: false, tearsDown: true }),
    testProcesses: () => [],
  });
  await worker.end();
  sandbox.repair();
}

export async function runTests(
  context: EngineContext,
  suite: Suite,
  ...[sandbox, spec, afterwards]: [Sandbox, Omit<TreeSpec, "maxMemoryMb">, Afterwards?]
): Promise<CommandRun> {
  const run = await runCommand(context, sandbox, spec, afterwards).catch(async (error: unknown) => {
    if (isOnService(sandbox)) await resetServices(context, sandbox);
    throw error;
  });
  if (lasting(run).length === 0) return run;
  if (run.signal !== undefined) await tearDownAlone(context, suite, sandbox);
  await resetServices(context, sandbox);
  return run;
}

/** Throws unless the tests still pass without the mutants that `run` had. */
export async function checkServices(
  context: EngineContext,
  suite: Suite,
  sandbox: Sandbox,
  run: CommandRun,
  mutants: Mutant[],
): Promise<void> {
  if (lasting(run).length === 0) return;
  const { command, dir, env } = suite;
  for (let tries = 1; ; tries++) {
    const control = await runTests(context, suite, sandbox, { run: command, dir, env });
    if (control.code === 0) return;
    if (tries === CONTROLS)
      throw spoiltError(context.options, lasting(run), mutants, lastLines(control.output, 40));
  }
}
