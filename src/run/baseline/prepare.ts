// Runs what a script does before its tests, and the builds that they need. Each runs once for all the sandboxes.
import { lastLines, missingProgram } from "../../executors/command-output.ts";
import { type CommandRun, runCommand } from "../../executors/command.ts";
import { cannotRun } from "../../executors/swap/step.ts";
import type { Suite } from "../../model/suite.ts";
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
  return runCommand(
    context,
    sandbox,
    { run: command, dir, env },
    {
      async inspect({ code }) {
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
    throw baselineError(
      `\`${command}\`, which comes before the tests, fails without any mutant:\n\n${lastLines(run.output, 150)}\n\n` +
        "Fix that first. If the tests do not need it, name them with --runner and --test-command.",
    );
  }
  return commands.flatMap((command) => context.prepared.get(keyOf(script, command)) ?? []);
}
