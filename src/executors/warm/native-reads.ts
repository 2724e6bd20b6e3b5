import { isSourceName } from "../../mutants/targets/paths.ts";
import { isSetting } from "../../project/settings.ts";
import { WHOLE_PROJECT } from "../../runtime/trace/inputs.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import type { EngineContext } from "../engine.ts";

/** Call before a run. The result gives the inputs that native code in it may have read since. */
export function watchNativeReads({ savedUnits, scratch }: EngineContext, sandbox: Sandbox): () => string[] {
  if (!savedUnits) return () => [];
  const opened = sandbox.watchOpens();
  // A compiler opens many sources that are no part of this run, and every verdict depends on the settings anyway.
  const isData = (file: string): boolean =>
    !isSourceName(file) && !isSetting(file) && !/(^|\/)\.git\//.test(file);
  return () => opened()?.filter(isData).concat(scratch.bulk) ?? [WHOLE_PROJECT];
}
