import type { EngineContext } from "../../executors/engine.ts";
import type { Suite } from "../../model/suite.ts";
import { projectFiles } from "../../mutants/targets/files.ts";
import { isSourceName } from "../../mutants/targets/paths.ts";
import type { BaselineSetup } from "./setup.ts";

/** A runner loads these in place of other modules, or for JSX, so no import has to name them. */
const implicitModule = /(^|\/)(__mocks__\/|jsx(-dev)?-runtime[./])/;

/** Undefined when the baseline must be full. */
export function jobOf(context: EngineContext, suite: Suite, targets: string[]): BaselineSetup["job"] {
  if (context.options.fullBaseline) return undefined;
  return {
    targets,
    outputs: [...(suite.builds ?? []).flatMap(({ outputs }) => outputs), ...(context.generated ?? [])],
    implicit: projectFiles(context.project.root).filter(
      (file) => implicitModule.test(file) && isSourceName(file),
    ),
  };
}
