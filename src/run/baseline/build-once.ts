// Builds the sources with all their mutants in them, so that few mutants need a build of their own.

import { type BuiltTexts, withOutputs } from "../../instrument/built-texts.ts";
import { prepareTexts } from "../../instrument/texts.ts";
import { afterBuild, failsUntilBuilt } from "../../instrument/wires.ts";
import { decodeText, noCheckIn, readSource, type Source } from "../../model/source.ts";
import { projectFiles } from "../../mutants/targets/files.ts";
import { isInPackage } from "../../runners/host/specifiers.ts";
import { isComponent } from "../../util/components.ts";
import { mayRun } from "./builds.ts";
import type { BaselineContext } from "./context.ts";
import type { Builder, Rebuilt } from "./rebuild.ts";

const isTypeScript = (file: string): boolean => /(?<!\.d)\.[cm]?tsx?$/.test(file);

/** The added code has no types, and changes some that other files rely on. */
function unchecked(source: Source): Source {
  const { at, text } = noCheckIn(source.text);
  return { ...source, text: source.text.slice(0, at) + text + source.text.slice(at) };
}

/** Undefined when the build has written where the sandboxes cannot follow. */
function outputsOf(
  { written }: Rebuilt,
  builder: Builder,
  inputs: ReadonlyMap<string, Source>,
): Map<string, Buffer> | undefined {
  const outputs = new Map<string, Buffer>();
  for (const [file, bytes] of written) {
    if (!mayRun(file) || /(^|\/)node_modules\/\./.test(file) || bytes.equals(builder.bytesOf(file))) continue;
    if (inputs.has(file) || isInPackage(`/${file}`) || !builder.canWrite(file)) return undefined;
    outputs.set(file, afterBuild(bytes));
  }
  return outputs;
}

/** `mark` may add to each source. Without `texts`, each mutant needs a build of its own after all. */
export async function buildOnce(
  context: BaselineContext,
  builder: Builder,
  mark: (source: Source) => Source,
): Promise<Rebuilt & { texts?: BuiltTexts }> {
  const { root } = context.project;
  const texts = prepareTexts(context.sources, context.mutants, { isWired: true });
  const others = projectFiles(root).filter((file) => isTypeScript(file) && context.opened.has(file));
  const inputs = new Map(others.map((file) => [file, unchecked(mark(readSource(root, file)))]));
  for (const [file, bytes] of texts.instrumented) {
    const source = mark({ file, ...decodeText(bytes) });
    inputs.set(
      file,
      isComponent(file) ? source : unchecked({ ...source, text: `${source.text}\n;${failsUntilBuilt}\n` }),
    );
  }
  const rebuilt = await builder.rebuild([...inputs.values()]);
  const outputs = rebuilt.passed ? outputsOf(rebuilt, builder, inputs) : undefined;
  const built = outputs && withOutputs(texts, outputs);
  return {
    ...rebuilt,
    texts: context.mutants.some((mutant) => built?.placed(mutant).builtInto) ? built : undefined,
  };
}
