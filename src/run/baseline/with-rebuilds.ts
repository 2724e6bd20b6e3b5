import type { EngineContext } from "../../executors/engine.ts";
import type { Baseline, TestedVerdict, UnitFacts } from "../../model/baseline.ts";
import type { Mutant } from "../../model/mutant.ts";
import { isUndetected } from "../../model/score.ts";
import type { Suite } from "../../model/suite.ts";
import type { BuiltFrom } from "./built-from.ts";
import { announce, type ChosenEngine, explainSwap, startSwap } from "./choose-engine.ts";

/**
 * Some tests load a build of some sources, and see a mutant there only after another build. Test files that load
 * no such output meet those mutants first, as usual. What they leave undetected goes through `rebuilt`, on swap.
 */
export function withRebuilds(
  context: EngineContext,
  { engine, baseline, name }: ChosenEngine,
  rebuilt: Suite,
  built: BuiltFrom,
): ChosenEngine {
  const [outputs, sources] = [new Set(built.outputs), new Set(built.sources)];
  const loadsNoOutput = ({ inputs }: UnitFacts): boolean =>
    inputs?.some((file) => outputs.has(file)) === false;
  const directUnits = (mutant: Mutant): string[] =>
    (baseline.reaching(mutant)?.units ?? []).filter(loadsNoOutput).map(({ id }) => id);
  const onlyAfterBuild = (mutant: Mutant): boolean =>
    sources.has(mutant.file) && directUnits(mutant).length === 0;
  const needsBuild = (mutant: Mutant, verdict: TestedVerdict): boolean =>
    sources.has(mutant.file) &&
    (isUndetected(verdict) || !verdict.evidence?.units.every((id) => directUnits(mutant).includes(id)));
  const usedName = context.mutants.every(onlyAfterBuild) ? "swap" : name;
  let current = engine;

  function reaching(mutant: Mutant): ReturnType<Baseline["reaching"]> {
    const reach = sources.has(mutant.file) ? undefined : baseline.reaching(mutant);
    // The cache cannot tell when the inputs of a generated file change.
    const units = reach?.units.map((unit) => (loadsNoOutput(unit) ? unit : { ...unit, inputs: undefined }));
    return reach && units && { ...reach, units };
  }

  return {
    name: usedName,
    baseline: { ...baseline, reaching },
    engine: {
      close: () => current.close(),
      // Its runs have no build.
      lab: sources.size === 0 ? engine.lab : undefined,
      async test(next, report) {
        if (current !== engine) return current.test(next, report);
        const later: Mutant[] = [];
        async function nextDirect(): Promise<Mutant | undefined> {
          for (let mutant = await next(); ; mutant = await next()) {
            if (!mutant || !onlyAfterBuild(mutant)) return mutant;
            later.push(mutant);
          }
        }
        await engine.test(nextDirect, (mutant, verdict) =>
          needsBuild(mutant, verdict) ? later.push(mutant) : report(mutant, verdict),
        );
        if (later.length === 0) return;
        await engine.close();
        const remaining = { ...context, toTest: later.length };
        if (name === "warm" && usedName === "warm") announce(remaining, rebuilt, "swap");
        if (name === "warm") explainSwap(remaining, rebuilt);
        else context.log.info(`A build is added, because ${rebuilt.swapReason}.`);
        current = (await startSwap(remaining, rebuilt)).engine;
        await current.test(async () => later.shift(), report);
      },
    },
  };
}
