// Finds out which sources end up in files that the tests load, by running the build on altered sources.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runCommand } from "../../executors/command.ts";
import { workerCount } from "../../executors/pool.ts";
import { encodeText, type Source } from "../../model/source.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { orElse } from "../../util/disk.ts";
import type { BaselineContext } from "./context.ts";
import type { Script } from "./prepare.ts";

export interface BuiltFrom {
  /** The files that the tests load and the build writes. */
  outputs: string[];
  /** The sources that they may be made from. */
  sources: string[];
}

interface Rebuilt {
  passed: boolean;
  /** The bytes of each file that it wrote. */
  written: Map<string, Buffer>;
}

const MARKER = /mutest_source_(\d+)/g;

/** A call that every type checker accepts, and that no bundler may drop. */
function marked({ file, text }: Source, index: number): string {
  return /\.(vue|svelte)$/.test(file)
    ? text
    : `${text}\n;isFinite(+Object("mutest_source_${index}").length);\n`;
}

const bytesOf = ({ root }: Sandbox, file: string): Buffer =>
  orElse(() => readFileSync(join(root, file)), Buffer.alloc(0));

const markersIn = (files: (Buffer | undefined)[]): Set<number> =>
  new Set(files.flatMap((bytes) => Array.from(String(bytes).matchAll(MARKER), ([, index]) => Number(index))));

/**
 * `loaded` are the files that the tests load and that may be output, and `written` what the build wrote at the
 * baseline. An incremental build may have written nothing then.
 */
export async function builtFrom(
  context: BaselineContext,
  { dir, env }: Script,
  command: string,
  { loaded, written }: { loaded: string[]; written: Set<string> },
): Promise<BuiltFrom> {
  const files = new Set(context.mutants.map(({ file }) => file));
  const sources = [...context.sources.values()].filter(({ file }) => files.has(file));
  // The workers are using the sandboxes before this one.
  const sandbox = await context.scratch.sandbox(workerCount(context));

  async function rebuild(alter: (source: Source, index: number) => string): Promise<Rebuilt> {
    sources.forEach((source, index) =>
      sandbox.write(source.file, encodeText(alter(source, index), source.encoding)),
    );
    const rebuilt: Rebuilt = { passed: false, written: new Map() };
    await runCommand(
      context,
      sandbox,
      { run: command, dir, env },
      {
        inspect({ code }) {
          rebuilt.passed = code === 0;
          for (const file of sandbox.writtenFiles()) rebuilt.written.set(file, bytesOf(sandbox, file));
        },
      },
    );
    sandbox.reset();
    return rebuilt;
  }

  const withMarkers = await rebuild(marked);
  const outputs = loaded.filter(
    (file) => !files.has(file) && (written.has(file) || withMarkers.written.has(file)),
  );
  if (!withMarkers.passed) return { outputs: outputs.length > 0 ? outputs : loaded, sources: [...files] };
  if (outputs.length === 0) return { outputs, sources: [] };

  const inLoaded = markersIn(outputs.map((file) => withMarkers.written.get(file)));
  if (inLoaded.size > 0) {
    const inAny = markersIn([...withMarkers.written.values()]);
    // The compiler writes the values of an enum into the files that use it.
    const isElsewhere = ({ text }: Source, index: number): boolean =>
      inAny.has(index) && !inLoaded.has(index) && !/\benum\s+\w+\s*\{/.test(text);
    return {
      outputs,
      sources: sources.filter((each, index) => !isElsewhere(each, index)).map(({ file }) => file),
    };
  }

  // A generator keeps no code of its input. If its output is the same for broken sources, it does not use them.
  const broken = await rebuild(() => ") broken by mutest (\n");
  const isSame = (file: string): boolean =>
    broken.written.get(file)?.equals(bytesOf(sandbox, file)) ?? broken.passed;
  return { outputs, sources: outputs.every(isSame) ? [] : [...files] };
}
