// What every engine does about services: it says which they are, puts them back, and stops when it cannot.

import { join } from "node:path";
import type { Mutant } from "../model/mutant.ts";
import type { Options } from "../model/options.ts";
import { nameServices, type Service, WORKER_ID } from "../model/service.ts";
import { readText } from "../model/source.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import { filesReadBy } from "../sandbox/trace.ts";
import { orElse } from "../util/disk.ts";
import { baselineError, ExitCode, MutestError } from "../util/errors.ts";
import { describeExit } from "../util/exit.ts";
import { lastLines } from "./command-output.ts";
import { runCommand } from "./command.ts";
import type { EngineContext } from "./engine.ts";

/** The variables by which a project may give each worker a database of its own. */
export const ANY_WORKER_ID = /(MUTEST|JEST|VITEST|MOCHA|NODE_TEST)_WORKER_ID|VITEST_POOL_ID/;
export const OWN_WORKER_ID = new RegExp(WORKER_ID);

/** A reset has no natural limit. This one only keeps a hang from lasting for ever. */
const resetLimitMs = 600_000;

export function namesAny(pattern: RegExp, root: string, files: Iterable<string>): boolean {
  return [...files].some((file) => pattern.test(orElse(() => readText(join(root, file)), "")));
}

/** Whether the latest command, or a file that it has read, asks which worker it runs for. */
export function asksForWorker(sandbox: Sandbox, ...texts: unknown[]): boolean {
  return (
    OWN_WORKER_ID.test(JSON.stringify(texts)) ||
    namesAny(OWN_WORKER_ID, sandbox.root, filesReadBy(sandbox.processes()))
  );
}

export function announceServices(
  { log }: Pick<EngineContext, "log">,
  services: Service[],
  how: string,
): void {
  log.info(`The mutants will use ${nameServices(services)}. ${how}`.trim());
}

export const canReset = ({ options, scriptedReset = [] }: EngineContext): boolean =>
  options.reset !== undefined || scriptedReset.length > 0;

/**
 * Runs what the test script does to a service after and before its tests, and then `--reset`. An abort does not cut
 * that short. Says whether it concerns only this worker's part of the service.
 */
export async function resetServices(context: EngineContext, sandbox: Sandbox): Promise<boolean> {
  const { options, project, scriptedReset = [], log } = context;
  const own = options.reset === undefined ? [] : [{ run: options.reset, dir: project.current.dir, env: {} }];
  let isOwn = true;
  for (const command of [...scriptedReset, ...own]) {
    log.verbose(`Putting the service back: ${command.run}`);
    const run = await runCommand(unabortable(context), sandbox, { ...command, timeoutMs: resetLimitMs });
    isOwn &&= asksForWorker(sandbox, command);
    if (run.code === 0 || !own.includes(command)) continue;
    throw new MutestError(
      `The --reset command \`${command.run}\` ${describeExit(run)}:\n\n${lastLines(run.output, 40)}`.trim(),
      ExitCode.incomplete,
    );
  }
  return isOwn;
}

export const unabortable = (context: EngineContext): EngineContext => ({
  ...context,
  signal: new AbortController().signal,
});

const adviceOn = ({ reset }: Pick<Options, "reset">): string =>
  reset === undefined
    ? "Give --reset a command that puts it back, or have the tests empty it before they start."
    : `\`${reset}\` does not put it back.`;

/** `suspects` are the mutants that have used the services since the tests last passed without one. */
export function spoiltError(
  options: Pick<Options, "reset">,
  services: Service[],
  suspects: Mutant[],
  failure: string,
): MutestError {
  const named = suspects
    .slice(-3)
    .map(({ checksum, file, location }) => `${checksum} (${file}:${location.start.line})`);
  const who =
    suspects.length > 1
      ? `One of ${suspects.length} mutants, of which the last were ${named.join(", ")},`
      : suspects.length > 0
        ? `The mutant ${named.join()}`
        : "An earlier run of the tests";
  return new MutestError(
    `${who} has left ${nameServices(services)} in a state in which the tests fail without any mutant:\n\n${failure}\n\n` +
      `No later mutant has a verdict. Clean up there before you run the tests again. ${adviceOn(options)}`,
    ExitCode.incomplete,
  );
}

export function notRepeatableError(
  options: Pick<Options, "reset">,
  services: Service[],
  failure: string,
): MutestError {
  return baselineError(
    `The tests passed once without any mutant, and then failed each time:\n\n${failure}\n\n` +
      `They may leave something behind in ${nameServices(services)}. ${adviceOn(options)}`,
  );
}
