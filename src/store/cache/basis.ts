// When a verdict outlives a change to the project: while all that its tests load, read and run is the same.
import type { Baseline, TestedVerdict, UnitFacts } from "../../model/baseline.ts";
import type { Mutant } from "../../model/mutant.ts";
import { variableOf } from "../../worker/variables.ts";
import { digest } from "./digest.ts";
import type { VerdictRecord } from "./store.ts";
import type { Tree } from "./tree.ts";

export interface Bases {
  of(mutant: Mutant, verdict: TestedVerdict): VerdictRecord["basis"];
  holds(mutant: Mutant, record: VerdictRecord): boolean;
}

export function basesOn(tree: Tree, setting: string, baseline: Baseline): Bases {
  const digestInput = (input: string): string => {
    const variable = variableOf(input);
    return variable === undefined ? tree.digestOf(input) : digest(process.env[variable]);
  };
  const digestAll = (inputs: string[]): [string, string][] =>
    inputs.toSorted().map((input) => [input, digestInput(input)]);
  const shared = digest(setting, digestAll([...new Set(baseline.sharedInputs)]));
  const known = new Map<string, string | undefined>();

  function digestUnit({ id, inputs, tests }: UnitFacts): string | undefined {
    if (!known.has(id))
      known.set(id, inputs && digest(digestAll(inputs), tests.map((test) => test.id).sort()));
    return known.get(id);
  }

  const reaching = (mutant: Mutant): Map<string, string | undefined> | undefined => {
    const units = baseline.reaching(mutant)?.units;
    return units && new Map(units.map((unit) => [unit.id, digestUnit(unit)]));
  };

  return {
    of(mutant, { evidence }) {
      const now = reaching(mutant);
      if (!evidence || !now) return undefined;
      const units = Object.fromEntries(evidence.units.map((id) => [id, now.get(id) ?? ""]));
      return { shared, units, inputs: Object.fromEntries(digestAll(evidence.inputs)) };
    },
    holds(mutant, { basis, status, killedBy }) {
      const now = reaching(mutant);
      if (!now || basis?.shared !== shared) return false;
      const units = Object.entries(basis.units);
      const isDetected = status === "killed" || status === "timeout";
      const isKiller = ({ file, name }: { file: string; name: string }): boolean =>
        file === killedBy?.file && name === killedBy.name;
      return (
        // One failing unit is enough for a kill, whatever the others do. A survivor must pass them all.
        (isDetected || units.length === now.size) &&
        units.every(([id, before]) => now.get(id) === before) &&
        Object.entries(basis.inputs).every(([input, before]) => digestInput(input) === before) &&
        ![...baseline.flakyTests(), ...baseline.skippedTests].some(isKiller)
      );
    },
  };
}
