import { statfsSync } from "node:fs";
import { posix } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { applyMutant, type Mutant } from "../model/mutant.ts";
import type { Service } from "../model/service.ts";
import { encodeText, type Source } from "../model/source.ts";
import { FILES, type Suite } from "../model/suite.ts";
import { commandLine, wordsOf } from "../runners/command-line/words.ts";
import type { TreeExit, TreeSpec } from "../sandbox/process/process-tree.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import { unlessAborted } from "../util/abort.ts";
import { diskFullError } from "../util/files.ts";
import type { EngineContext } from "./engine.ts";
import { isOnService, letTidyUp, testProcessesIn } from "./tidying.ts";

export interface CommandRun extends TreeExit {
  /** Without colours. */
  output: string;
  services: Service[];
}

const NEARLY_FULL_BYTES = 16 * 1024 * 1024;

export function mutatedBytes(sources: ReadonlyMap<string, Source>, mutant: Mutant): Buffer {
  const source = sources.get(mutant.file);
  if (!source) throw new Error(`The source of ${mutant.file} was not read.`);
  return encodeText(applyMutant(source.text, mutant), source.encoding);
}

/** The suite's command for some of its test files, which are given from the root. Undefined when it has none. */
export function commandForFiles({ filesCommand, dir }: Suite, files: string[]): string | undefined {
  const words = wordsOf(...files.map((file) => posix.relative(`/${dir}`, `/${file}`)));
  return filesCommand?.replace(FILES, () => commandLine(words));
}

export interface Afterwards {
  mutatedFile?: string;
  /** Sees the sandbox as the command has left it. */
  inspect?(run: CommandRun): void | Promise<void>;
}

/** Runs a shell command to its end, restores the mutated file if there is one, and repairs the sandbox. */
export async function runCommand(
  { options, signal, log }: EngineContext,
  sandbox: Sandbox,
  spec: Omit<TreeSpec, "maxMemoryMb">,
  { mutatedFile, inspect }: Afterwards = {},
): Promise<CommandRun> {
  let run: CommandRun;
  try {
    signal.throwIfAborted();
    let limit: TreeExit["limit"];
    // The runner outlives the processes of its tests, and then comes to its global teardown.
    const relieve: TreeSpec["relieve"] = (passed, own) => {
      if (limit || !isOnService(sandbox) || !own.killBelow(testProcessesIn(sandbox))) return false;
      return ((limit = passed), true);
    };
    const tree = sandbox.start({ ...spec, relieve, maxMemoryMb: options.maxMemory });
    const exit = await unlessAborted(signal, tree.exited).finally(async () => {
      if (signal.aborted) await letTidyUp(sandbox, tree.exited, log);
      await tree.kill();
    });
    run = {
      ...exit,
      ...(limit && { limit }),
      output: stripVTControlCharacters(tree.output()),
      services: sandbox.takeServices().services,
    };
    await inspect?.(run);
  } catch (error) {
    if (mutatedFile !== undefined) sandbox.restore(mutatedFile);
    throw error;
  }
  // The repair comes first: it frees the room that a mutant may have filled.
  sandbox.repair();
  if (mutatedFile !== undefined) sandbox.restore(mutatedFile);
  if (/ENOSPC|No space left on device/.test(run.output)) {
    const { bavail, bsize } = statfsSync(sandbox.root);
    if (bavail * bsize < NEARLY_FULL_BYTES) throw diskFullError(sandbox.root);
  }
  return run;
}

/** Node gives up by itself when its heap is full, which may be before mutest's own limit. */
export function ranOutOfMemory({ limit, code, signal, output }: Omit<CommandRun, "services">): boolean {
  if (limit !== undefined) return limit === "memory";
  return (code !== 0 || signal !== undefined) && /^FATAL ERROR: .*(out of memory|invalid size)/m.test(output);
}
