import { resolveOptions } from "../../src/config/resolve.ts";
import { objectOrigin } from "../../src/config/settings.ts";
import { type Plan, planRun } from "../../src/run/plan.ts";
import { silentLog } from "../../src/util/log.ts";

/** All the mutants that mutest can make of a project: every mutator on, and every noise filter off. */
export async function planEverything(dir: string, targets: string[] = []): Promise<Plan> {
  const settings = { targets, enable: ["*"], disableFilter: ["*"] };
  return planRun(await resolveOptions(settings, objectOrigin(dir, "script"), false), silentLog);
}
