import type { Mutant } from "../../../model/mutant.ts";
import { addTo } from "../../../util/collections.ts";
import type { TestRecord } from "../../../worker/protocol.ts";
import type { WarmFacts } from "../baseline/facts.ts";
import type { Profile } from "../baseline/profile.ts";
import type { Texts } from "../instrument/texts.ts";

/** How one unit reaches a mutant. */
export interface Reach {
  unit: Profile;
  /** All its tests, when it reaches the mutant outside any test or in a way that probes cannot see. */
  tests: TestRecord[];
  /** Whether it may read the mutated text, which must then be the edit and nothing else. */
  exact: boolean;
  /** Set when the mutant may act outside any test: as a file loads, or in a hook. */
  outsideTests?: true;
  /** The only tests in which the mutant may behave differently, where that is known. With none, the unit passes. */
  infected?: TestRecord[];
}

export const isUninfected = ({ infected }: Reach): boolean => infected?.length === 0;

/** Undefined for a mutant that only a plain run can decide. */
export type ReachIndex = (mutant: Mutant) => Reach[] | undefined;

/** What to ask a unit about one mutant. */
interface Query {
  file: string;
  probe: number;
  infection?: number;
  onLoad: boolean;
}

function reachOf(unit: Profile): (query: Query) => Reach | undefined {
  const { coverage } = unit;
  const timed = new Map(unit.tests.map((test) => [test.id, test]));
  const byProbe = new Map<number, TestRecord[]>();
  for (const test of coverage.tests) {
    for (const probe of test.probes) {
      addTo(byProbe, probe, timed.get(test.id) ?? test);
    }
  }
  const [outside, inText] = [new Set(coverage.probes), new Set(coverage.textProbes)];
  const unopened = new Set(unit.unopened);
  // In such a unit, the values that the probes saw need not be those of another run.
  const isRepeatable = !unit.nondeterministic && unit.mode !== "swap";

  function infectedIn({ tests, exact }: Reach, probe: number | undefined): TestRecord[] | undefined {
    if (probe === undefined || exact || !isRepeatable || outside.has(probe) || inText.has(probe))
      return undefined;
    const hit = new Set(byProbe.get(probe));
    const reaching = tests.filter((test) => hit.has(test) || test.nondeterministic);
    // One test may build a table, and only a later one look something up in it.
    return reaching.length > 0 ? reaching : [...hit];
  }

  function reach({ probe, file, onLoad }: Query): Reach | undefined {
    const unseen = unit.untraceable && (unit.inputs?.includes(file) ?? !unopened.has(file));
    const exact = unseen || inText.has(probe) || coverage.textFiles.includes(file);
    const tests = exact || outside.has(probe) ? unit.tests : byProbe.get(probe);
    if (outside.has(probe) || (onLoad && unit.inputs?.includes(file)))
      return { unit, tests: tests ?? [], exact, outsideTests: true };
    return tests && { unit, tests, exact };
  }

  return (query) => {
    const found = reach(query);
    const infected = found && infectedIn(found, query.infection);
    return infected ? { ...found, infected } : found;
  };
}

/** A mutant that no test reaches still fails a unit that type-checks its file, if it brings a type error. */
function checkOnly(profiles: readonly Profile[], file: string): Reach[] {
  const unit = profiles.find(
    ({ mode, coverage }) => mode === "warm" && coverage.checkedFiles?.includes(file),
  );
  return unit ? [{ unit, tests: [], exact: true }] : [];
}

export function indexReach(
  { profiles, startup, staleFiles }: WarmFacts,
  texts: Pick<Texts, "probeOf" | "infectionOf" | "actsOnLoad">,
): ReachIndex {
  const units = profiles.filter(({ mode }) => mode !== "skipped").map(reachOf);
  const atStartup = new Set(startup.probes);
  const known = new Map<string, Reach[] | undefined>();

  function find(query: Query): Reach[] | undefined {
    const { probe, file } = query;
    if (atStartup.has(probe) || staleFiles.has(file) || startup.readByProcesses.has(file)) return undefined;
    const reaches = units.flatMap((reach) => reach(query) ?? []);
    if (reaches.length === 0) return checkOnly(profiles, file);
    // Nothing is known of the tests in a unit that never ran warm, so it alone cannot say who reaches a mutant.
    return reaches.every(({ unit }) => unit.needsSwap !== undefined) ? undefined : reaches;
  }

  return (mutant) => {
    const [probe, onLoad] = [texts.probeOf(mutant), texts.actsOnLoad(mutant)];
    const infection = texts.infectionOf(mutant);
    const key = `${probe} ${infection} ${onLoad}`;
    if (!known.has(key)) known.set(key, find({ file: mutant.file, probe, infection, onLoad }));
    return known.get(key);
  };
}
