// Runs a build on altered sources, in a sandbox that no worker is using.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { memoryForOne } from "../../config/machine.ts";
import { lastLines } from "../../executors/command-output.ts";
import { runCommand } from "../../executors/command.ts";
import { workerCount } from "../../executors/pool.ts";
import { encodeText, type Source } from "../../model/source.ts";
import { orElse } from "../../util/disk.ts";
import { describeExit } from "../../util/exit.ts";
import type { BaselineContext } from "./context.ts";
import type { Script } from "./prepare.ts";

export interface Rebuilt {
  passed: boolean;
  /** The bytes of each file that it wrote. */
  written: Map<string, Buffer>;
}

export interface Builder {
  rebuild(sources: Source[]): Promise<Rebuilt>;
  /** As the plain build has left it. */
  bytesOf(file: string): Buffer;
  canWrite(file: string): boolean;
}

export async function openBuilder(
  context: BaselineContext,
  { dir, env }: Script,
  command: string,
): Promise<Builder> {
  const sandbox = await context.scratch.sandbox(workerCount(context));
  const bytesOf = (file: string): Buffer =>
    orElse(() => readFileSync(join(sandbox.root, file)), Buffer.alloc(0));
  const alone = { ...context, options: { ...context.options, maxMemory: memoryForOne(context.options) } };
  return {
    bytesOf,
    canWrite: sandbox.canWrite,
    async rebuild(sources) {
      for (const { file, text, encoding } of sources) sandbox.write(file, encodeText(text, encoding));
      const written = new Map<string, Buffer>();
      const inspect = (): void => sandbox.writtenFiles().forEach((file) => written.set(file, bytesOf(file)));
      const run = await runCommand(alone, sandbox, { run: command, dir, env }, { inspect });
      sandbox.reset();
      context.log.debug(
        `With altered sources, \`${command}\` ${describeExit(run)}:\n${lastLines(run.output, 40)}`,
      );
      return { passed: run.code === 0, written };
    },
  };
}
