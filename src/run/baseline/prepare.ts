// Runs what a script does before its tests, and the builds that they need. Each runs once for all the sandboxes.

import { memoryForOne } from "../../config/machine.ts";
import { lastLines, missingProgram } from "../../executors/command-output.ts";
import { type CommandRun, ranOutOfMemory, runCommand } from "../../executors/command.ts";
import type { Command } from "../../executors/engine.ts";
import { unabortable } from "../../executors/services.ts";
import { cannotRun, outOfMemory } from "../../executors/swap/step.ts";
import { TIDYING_MS } from "../../executors/tidying.ts";
import { remembers } from "../../model/service.ts";
import type { Preparation, Suite } from "../../model/suite.ts";
import { projectFiles } from "../../mutants/targets/files.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { baselineError } from "../../util/errors.ts";
import type { BaselineContext } from "./context.ts";

export type Script = NonNullable<Suite["script"]>;

const keyOf = ({ dir }: Pick<Script, "dir">, command: string): string => `${dir}\0${command}`;

/** If the command passes, what it wrote becomes a part of every sandbox: all, or what it had by the time `until` gives. */
export async function runAndShare(
  context: BaselineContext,
  { dir, env }: Pick<Script, "dir" | "env">,
  command: string,
  until?: (sandbox: Sandbox) => number,
): Promise<CommandRun> {
  const sandbox = await context.scratch.sandbox(0);
  sandbox.reset();
  const opened = sandbox.watchOpens();
  return runCommand(
    { ...context, options: { ...context.options, maxMemory: memoryForOne(context.options) } },
    sandbox,
    { run: command, dir, env },
    {
      async inspect({ code, services }) {
        for (const file of opened() ?? projectFiles(context.project.root)) context.opened.add(file);
        if (services.some(remembers)) context.servedBy.set(keyOf({ dir }, command), []);
        if (code === 0)
          context.prepared.set(
            keyOf({ dir }, command),
            await context.scratch.shareChanges(sandbox, until?.(sandbox)),
          );
      },
    },
  );
}

/** Gives the files that the commands wrote, now or for an earlier suite. */
export async function prepare(
  context: BaselineContext,
  script: Script,
  commands: string[],
): Promise<string[]> {
  for (const command of commands.filter((each) => !context.prepared.has(keyOf(script, each)))) {
    context.log.info(`Running once, before the tests: ${command}`);
    const run = await runAndShare(context, script, command);
    const missing = missingProgram(run);
    if (missing) throw cannotRun(command, missing);
    if (run.code === 0) continue;
    if (ranOutOfMemory(run)) throw outOfMemory(command, memoryForOne(context.options));
    throw baselineError(
      `\`${command}\`, which comes before the tests, fails without any mutant:\n\n${lastLines(run.output, 150)}\n\n` +
        "Fix that first. If the tests do not need it, name them with --runner and --test-command.",
    );
  }
  return commands.flatMap((command) => context.prepared.get(keyOf(script, command)) ?? []);
}

/** Where the script's preparation has used a service: its commands after the tests, and then those before them. */
export function scriptedReset(
  { servedBy }: BaselineContext,
  { dir, env }: Script,
  { commands, afterwards = [] }: Preparation,
): Command[] {
  const serving = commands.filter((command) => servedBy.has(keyOf({ dir }, command)));
  if (serving[0] === undefined) return [];
  const [undoing = [], doing = []] = [afterwards, serving].map((some) =>
    some.map((run) => ({ run, dir, env })),
  );
  servedBy.set(keyOf({ dir }, serving[0]), undoing);
  return [...undoing, ...doing];
}

/** A `posttest` that drops what a `pretest` has made must run, however the run ends. */
export async function undoPreparations(context: BaselineContext): Promise<void> {
  for (const command of [...context.servedBy.values()].flat()) {
    context.log.info(`Running once, after the tests: ${command.run}`);
    await runCommand(unabortable(context), await context.scratch.sandbox(0), {
      ...command,
      timeoutMs: TIDYING_MS,
    });
  }
  for (const key of context.servedBy.keys()) context.servedBy.set(key, []);
}
