// Sums up the baseline's runs. Each unit gets its mode here, and nowhere else.
import type { Startup } from "../../executors/warm/startup-processes.ts";
import { compareText } from "../../util/collections.ts";
import { type Diagnosis, isFailing } from "./diagnose.ts";
import { mayBeFlaky, type Mode, type Profile, swapOnlyProfile } from "./profile.ts";
import type { Warmed } from "./warm-up.ts";

/** What the warm runs without any mutant have shown. */
export interface WarmFacts {
  readonly profiles: readonly Profile[];
  /** How many units have no profile, since they cannot reach a target. */
  readonly leftOut: number;
  readonly startup: Startup;
  /** Test ids. The scheduler keeps those that it finds flaky later. */
  readonly flaky: ReadonlySet<string>;
  readonly skipped: ReadonlySet<string>;
  /** As in `StartReply`. */
  readonly lastWord?: string;
  readonly plainMayFail: boolean;
  /** As `wholesOf` gives them. */
  readonly wholes: ReadonlyMap<string, string>;
  /** As in `Unit`, by the unit's id. */
  readonly kinds: ReadonlyMap<string, string | undefined>;
  /** Why mutants must be tested one at a time, when they must. */
  readonly serial?: string;
}

/** Tests that failed only in company, and may just have missed their moment on a busy machine. */
export function upsetByLoad({ unit, inCompany }: Diagnosis): string[] {
  return inCompany.tests.filter((test) => mayBeFlaky(unit, test));
}

/** Any other failure in company means that the copies share something which no hook has seen. */
function sharesUnseen(diagnosis: Diagnosis): boolean {
  const { unit, inCompany } = diagnosis;
  if (!isFailing(inCompany)) return false;
  return unit.untraceable || inCompany.outsideTests || upsetByLoad(diagnosis).length < inCompany.tests.length;
}

function modeOf({ always, flaky, passesOnce }: Diagnosis, skipFailing: boolean): Mode {
  if (passesOnce || (isFailing(always) && !skipFailing)) return "swap";
  if (always.outsideTests) return "skipped";
  // A flaky test can be ignored by its id, but a flaky import or hook cannot.
  if (flaky.outsideTests) return "swap";
  return "warm";
}

function profileOf(diagnosis: Diagnosis, skipFailing: boolean): Profile {
  const profile = { ...diagnosis.unit, mode: modeOf(diagnosis, skipFailing) };
  // What fails here goes further in a plain run, and may load and reach anything there.
  return isFailing(diagnosis.always) && !skipFailing && !diagnosis.passesOnce
    ? { ...profile, untraceable: true, inputs: undefined }
    : profile;
}

/** Without `skipFailing`, a unit that always fails is taken to pass in a plain run. */
export function factsOf(warmed: Warmed, diagnoses: Diagnosis[], skipFailing: boolean): WarmFacts {
  const clashing = diagnoses.find(sharesUnseen);
  return {
    profiles: [
      ...warmed.restored,
      ...diagnoses.map((diagnosis) => profileOf(diagnosis, skipFailing)),
      ...warmed.units.flatMap(({ id, needsSwap }) =>
        needsSwap === undefined ? [] : swapOnlyProfile(id, needsSwap),
      ),
    ].sort((a, b) => compareText(a.id, b.id)),
    leftOut: warmed.leftOut,
    startup: warmed.startup,
    flaky: new Set(diagnoses.flatMap(({ flaky }) => flaky.tests)),
    skipped: new Set(skipFailing ? diagnoses.flatMap(({ always }) => always.tests) : []),
    lastWord: warmed.lastWord,
    plainMayFail: warmed.plainMayFail,
    wholes: warmed.wholes,
    kinds: warmed.kinds,
    serial: warmed.serial ?? (clashing && `${clashing.unit.id} passes alone but failed beside other copies`),
  };
}

export function hasTestsToRun({ profiles, skipped }: WarmFacts): boolean {
  return profiles.some(({ mode, tests }) => mode !== "skipped" && tests.some(({ id }) => !skipped.has(id)));
}
