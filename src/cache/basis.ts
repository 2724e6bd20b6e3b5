// When a verdict outlives a change to the project: while all that its tests load, read and run is the same.
import type { Baseline, TestedVerdict, UnitFacts } from "../model/baseline.ts";
import type { Mutant } from "../model/mutant.ts";
import { digest } from "./digest.ts";
import type { VerdictRecord } from "./store.ts";

export interface Bases {
  of(mutant: Mutant, verdict: TestedVerdict): VerdictRecord["basis"];
  holds(mutant: Mutant, record: VerdictRecord): boolean;
}

/** `generated` are the files that commands wrote before the tests. The project does not show what is in those. */
export function basesOn(
  digestInput: (input: string) => string,
  setting: string,
  baseline: Baseline,
  generated: ReadonlySet<string>,
): Bases {
  const areKnown = (inputs: string[]): boolean => !inputs.some((input) => generated.has(input));
  const isSharedKnown = areKnown(baseline.sharedInputs);
  const digestAll = (inputs: string[]): [string, string][] =>
    inputs.toSorted().map((input) => [input, digestInput(input)]);
  const shared = digest(setting, digestAll([...new Set(baseline.sharedInputs)]));
  const known = new Map<string, string | undefined>();

  function digestUnit({ id, inputs, tests }: UnitFacts): string | undefined {
    if (!known.has(id))
      known.set(
        id,
        inputs && areKnown(inputs)
          ? digest(digestAll(inputs), tests.map((test) => test.id).sort())
          : undefined,
      );
    return known.get(id);
  }

  const reaching = (mutant: Mutant): Map<string, string | undefined> | undefined => {
    const units = baseline.reaching(mutant)?.units;
    return units && new Map(units.map((unit) => [unit.id, digestUnit(unit)]));
  };

  return {
    of(mutant, { evidence }) {
      const now = reaching(mutant);
      if (!evidence || !now || !isSharedKnown || !areKnown(evidence.inputs)) return undefined;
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
