import type { Placed, Texts } from "../../instrument/texts.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { TestRecord } from "../../runtime/core/protocol.ts";
import { addTo } from "../../util/collections.ts";
import { isHtml } from "../../util/components.ts";
import type { WarmFacts } from "../baseline/facts.ts";
import type { Profile } from "../baseline/profile.ts";

/** How one unit reaches a mutant. */
export interface Reach {
  unit: Profile;
  /** All its tests, when it reaches the mutant outside any test or in a way that probes cannot see. */
  tests: TestRecord[];
  /** Whether it may read the mutated text, which must then be the edit and nothing else. */
  exact: boolean;
  /** Whether a plugin changes the file, so that the edit needs its real text from the time that it loads. */
  isRewritten?: boolean;
  /** False when the baseline's run would have been the same with the mutant, so that the unit needs no other. */
  mayDiffer: boolean;
  /** In how many tests it would have made a difference. */
  differingTests: number;
}

/** Undefined for a mutant that only a plain run can decide. */
export type ReachIndex = (mutant: Mutant) => Reach[] | undefined;

function reachOf(unit: Profile): (file: string, placed: Placed) => Reach | undefined {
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
  const alone = new Set(unit.alone?.targets);
  const inputs = unit.inputs ?? unit.alone?.inputs;
  const mayLoad = (file: string): boolean => unit.inputs?.includes(file) ?? !unopened.has(file);

  return (file, placed) => {
    const { probe, differs, actsOnLoad, actsIn, builtInto = [] } = placed;
    const copies = [file, ...builtInto];
    const unseen = unit.untraceable && copies.some((each) => mayLoad(each) && !alone.has(each));
    // A compiler copies constants, and code that only tests come by is none.
    const mayBeConstant = !placed.switch || outside.has(probe) || !byProbe.has(probe);
    const isInlined = mayBeConstant && !!coverage.inlinedFiles?.includes(file);
    const exact =
      unseen ||
      isInlined ||
      (!!inputs?.includes(file) && !!actsIn?.(inputs)) ||
      inText.has(probe) ||
      inText.has(differs ?? probe) ||
      copies.some((each) => coverage.textFiles.includes(each));
    const isRendered = placed.inTemplate && mayLoad(file);
    const tests = exact || isRendered || outside.has(probe) ? unit.tests : byProbe.get(probe);
    if (!tests && !(actsOnLoad && inputs?.includes(file))) return undefined;
    const isRewritten = coverage.rewrittenFiles?.includes(file);
    const isUnknown =
      differs === undefined || exact || isRewritten || unit.mode === "swap" || outside.has(differs);
    const differing = (isUnknown ? tests : byProbe.get(differs)) ?? [];
    return {
      unit,
      tests: tests ?? [],
      exact,
      isRewritten,
      mayDiffer: isUnknown || differing.length > 0,
      differingTests: differing.length,
    };
  };
}

/** A mutant that no test reaches still fails a unit that type-checks its file, if it brings a type error. */
function checkOnly(profiles: readonly Profile[], file: string): Reach[] {
  const unit = profiles.find(
    ({ mode, coverage }) => mode === "warm" && coverage.checkedFiles?.includes(file),
  );
  return unit ? [{ unit, tests: [], exact: false, mayDiffer: false, differingTests: 0 }] : [];
}

export function indexReach({ profiles, startup }: WarmFacts, texts: Pick<Texts, "placed">): ReachIndex {
  const units = profiles.filter(({ mode }) => mode !== "skipped").map(reachOf);
  const atStartup = new Set(startup.probes);
  const known = new Map<string, Reach[] | undefined>();

  function find(file: string, placed: Placed): Reach[] | undefined {
    if (atStartup.has(placed.probe) || startup.readByProcesses.has(file)) return undefined;
    // No probe shows that the global set-up renders a template, nor which module a compiler has put an HTML file in.
    const isBuiltUnseen = isHtml(file) && !startup.configFiles.includes(file);
    if (placed.inTemplate && (atStartup.size > 0 || isBuiltUnseen)) return undefined;
    const reaches = units.flatMap((reach) => reach(file, placed) ?? []);
    if (reaches.length === 0) return checkOnly(profiles, file);
    // Nothing is known of the tests in a unit that never ran warm, so it alone cannot say who reaches a mutant.
    return reaches.every(({ unit }) => unit.needsSwap !== undefined) ? undefined : reaches;
  }

  return (mutant) => {
    const placed = texts.placed(mutant);
    const key = placed.actsIn
      ? mutant.checksum
      : `${placed.probe} ${placed.differs} ${placed.actsOnLoad} ${!placed.switch}`;
    if (!known.has(key)) known.set(key, find(mutant.file, placed));
    return known.get(key);
  };
}
