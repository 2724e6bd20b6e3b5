import type { EngineContext, OneBuild } from "../../executors/engine.ts";
import { isBaselineError } from "../../util/errors.ts";
import { announce, type ChosenEngine, startSwap, startWarm } from "./choose-engine.ts";
import type { ReadyEngine } from "./context.ts";

/** The cache cannot tell when the inputs of a built file change. */
function withBuiltInputs({ engine, baseline }: ReadyEngine, { outputs }: OneBuild): ReadyEngine {
  const loadsOutput = (inputs?: string[]): boolean => inputs?.some((file) => outputs.has(file)) ?? true;
  return {
    baseline: {
      ...baseline,
      reaching(mutant) {
        const reach = baseline.reaching(mutant);
        const units = reach?.units.map((unit) =>
          loadsOutput(unit.inputs) ? { ...unit, inputs: undefined } : unit,
        );
        return reach && units && { ...reach, units };
      },
    },
    engine: {
      close: engine.close,
      test: (next, report) =>
        engine.test(next, (mutant, verdict) =>
          report(
            mutant,
            loadsOutput(verdict.evidence?.inputs) ? { ...verdict, evidence: undefined } : verdict,
          ),
        ),
    },
  };
}

/** `name` is the engine on which the tests have passed after a plain build. */
export async function startOnOneBuild(
  outer: EngineContext,
  oneBuild: OneBuild,
  name: ChosenEngine["name"],
): Promise<ReadyEngine> {
  const context = { ...outer, oneBuild, savedUnits: undefined };
  // Only the switches can have made the tests fail.
  const unlessRed = (error: unknown): undefined => {
    if (!isBaselineError(error)) throw error;
  };
  const warm = name === "warm" ? await startWarm(context, oneBuild.tests).catch(unlessRed) : undefined;
  const chosen = typeof warm === "object" ? warm : await startSwap(context, oneBuild.whole);
  if (name === "warm") announce(context, oneBuild.tests, chosen.name);
  return withBuiltInputs(chosen, oneBuild);
}
