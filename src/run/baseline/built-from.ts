// Finds out which sources end up in files that the tests load, by running the build on altered sources.

import type { BuiltTexts } from "../../instrument/built-texts.ts";
import type { Source } from "../../model/source.ts";
import { buildOnce } from "./build-once.ts";
import { mayRun } from "./builds.ts";
import type { BaselineContext } from "./context.ts";
import type { Script } from "./prepare.ts";
import { openBuilder } from "./rebuild.ts";

export interface BuiltFrom {
  /** The files that the tests load and the build writes. */
  outputs: string[];
  /** The sources that they may be made from. */
  sources: string[];
  /** Set when one build can have all their mutants in it. */
  texts?: BuiltTexts;
}

/** The compiler writes the values of an enum into the files that use it. */
export const hasEnum = (text: string): boolean => /\benum\s+\w+\s*\{/.test(text);

const MARKER = /mutest_source_(\d+)/g;

/** A call that every type checker accepts, and that no bundler may drop. */
function marked({ file, text }: Source, index: number): string {
  return /\.(vue|svelte)$/.test(file)
    ? text
    : `${text}\n;isFinite(+Object("mutest_source_${index}").length);\n`;
}

const markersIn = (files: (Buffer | undefined)[]): Set<number> =>
  new Set(files.flatMap((bytes) => Array.from(String(bytes).matchAll(MARKER), ([, index]) => Number(index))));

/**
 * `loaded` are the files that the tests load and that may be output, and `written` what the build wrote at the
 * baseline. An incremental build may have written nothing then.
 */
export async function builtFrom(
  context: BaselineContext,
  script: Script,
  command: string,
  { loaded, written }: { loaded: string[]; written: Set<string> },
): Promise<BuiltFrom> {
  const files = new Set(context.mutants.map(({ file }) => file));
  const sources = [...context.sources.values()].filter(({ file }) => files.has(file));
  const builder = await openBuilder(context, script, command);
  const indexes = new Map(sources.map(({ file }, index) => [file, index]));
  /** All the files without a mutant have this one. */
  const ofOthers = sources.length;
  const mark = (source: Source): Source => ({
    ...source,
    text: marked(source, indexes.get(source.file) ?? ofOthers),
  });
  const once = context.options.engine === "swap" ? undefined : await buildOnce(context, builder, mark);
  const withMarkers = once?.passed ? once : await builder.rebuild(sources.map(mark));
  const outputs = loaded.filter(
    (file) => !files.has(file) && (written.has(file) || withMarkers.written.has(file)),
  );
  if (!withMarkers.passed) return { outputs: outputs.length > 0 ? outputs : loaded, sources: [...files] };
  if (outputs.length === 0) return { outputs, sources: [] };

  // A bundler names its chunks by their contents, so a new one may stand for any.
  const renamed = [...withMarkers.written.keys()].filter(
    (file) => mayRun(file) && builder.bytesOf(file).length === 0,
  );
  const inLoaded = markersIn([...outputs, ...renamed].map((file) => withMarkers.written.get(file)));
  const inAny = markersIn([...withMarkers.written.values()]);
  const areCompiledFromOthers = outputs.every((file) =>
    markersIn([withMarkers.written.get(file)]).has(ofOthers),
  );
  if (sources.some((_, index) => inLoaded.has(index)) || areCompiledFromOthers) {
    const isElsewhere = ({ text }: Source, index: number): boolean =>
      inAny.has(index) && !inLoaded.has(index) && !hasEnum(text);
    return {
      outputs,
      sources: sources.filter((each, index) => !isElsewhere(each, index)).map(({ file }) => file),
      texts: once?.texts,
    };
  }

  // A generator keeps no code of its input. If its output is the same for broken sources, it does not use them.
  const broken = await builder.rebuild(
    sources.map((source) => ({ ...source, text: ") broken by mutest (\n" })),
  );
  const isSame = (file: string): boolean =>
    broken.written.get(file)?.equals(builder.bytesOf(file)) ?? broken.passed;
  return { outputs, sources: outputs.every(isSame) ? [] : [...files] };
}
