// What the rest of mutest, and the user, are told of a warm baseline.

import type { EngineContext } from "../executors/engine.ts";
import { announceServices } from "../executors/services.ts";
import type { Baseline } from "../model/baseline.ts";
import type { Test } from "../model/result.ts";
import { isShared, remembers } from "../model/service.ts";
import { fileOfUnit, testOf } from "../runtime/core/test-id.ts";
import { isPathInput, WHOLE_ENVIRONMENT } from "../runtime/trace/inputs.ts";
import { addTo } from "../util/collections.ts";
import type { Log } from "../util/log.ts";
import { plural } from "../util/text.ts";
import type { WarmFacts } from "./baseline/facts.ts";
import type { Profile } from "./baseline/profile.ts";
import type { Scheduler } from "./schedule/scheduler.ts";

/** Mutants that go to swap meet the whole command, and with it test files that no worker has watched. */
function isSelfContained({ serial, profiles, startup, lastWord }: WarmFacts): boolean {
  const needsSwap = startup.probes.length + startup.readByProcesses.size > 0 || lastWord !== undefined;
  const isAlone = !serial && startup.services.length === 0;
  return (
    isAlone &&
    !needsSwap &&
    profiles.every(({ untraceable, mode, sharing }) => !untraceable && !sharing && mode !== "swap")
  );
}

const filesOf = ({ id, tests }: Profile): string[] =>
  tests.length > 0 ? tests.map((test) => testOf(test.id).file) : [fileOfUnit(id)];

export function publicBaseline({
  facts,
  reach,
  flaky,
}: Pick<Scheduler, "facts" | "reach" | "flaky">): Baseline {
  const { profiles, startup, skipped } = facts;
  const tests = new Map<string, Test>();
  const named = (id: string): Test => tests.get(id) ?? (tests.set(id, testOf(id)), named(id));
  const loaded = new Set(profiles.flatMap(({ inputs }) => inputs ?? WHOLE_ENVIRONMENT));
  const skippedUnits = profiles.filter(({ mode }) => mode === "skipped");
  return {
    reaching(mutant) {
      const reaches = reach(mutant);
      return (
        reaches && {
          units: reaches.map(({ unit }) => unit),
          // Without isolation, a test is in two units.
          tests: [...new Set(reaches.flatMap((each) => each.tests.map(({ id }) => named(id))))],
        }
      );
    },
    loaded: [...loaded, ...startup.configFiles].filter(isPathInput),
    mayLoadUnseen: [...new Set(profiles.filter(({ untraceable }) => untraceable).flatMap(filesOf))],
    sharedInputs: [
      ...startup.inputs.filter((file) => !loaded.has(file)),
      ...startup.configFiles,
      ...startup.readByProcesses.keys(),
    ],
    tests: [...new Set(profiles.flatMap((unit) => unit.tests.map(({ id }) => named(id))))],
    variables: [...loaded].filter((input) => !isPathInput(input)).sort(),
    isSelfContained: isSelfContained(facts),
    flakyTests: () => [...flaky].map(named),
    skippedTests: [
      ...[...skipped].map(named),
      ...skippedUnits.map(({ id }) => ({ file: id, name: "(the whole file)" })),
    ],
  };
}

/** Says what will make the run slower than usual, and why. */
export function explainBaseline(
  log: Log,
  { profiles, leftOut, serial, lastWord, startup }: WarmFacts,
  workers: number,
  sources: Iterable<string> = [],
): void {
  const cached = profiles.filter(({ origin }) => origin === "cache").length;
  if (leftOut + cached > 0) {
    const reasons = [
      leftOut > 0 && `${leftOut} cannot reach a target`,
      cached > 0 && `the cache knows ${cached}`,
    ];
    log.info(
      `The baseline left out ${leftOut + cached} of ${plural(leftOut + profiles.length, "test file")}: ` +
        `${reasons.filter(Boolean).join(", and ")}. --full-baseline runs them all.`,
    );
  }
  if (serial && workers > 1) log.warn(`Mutants are tested one at a time, because ${serial}.`);
  const neverWarm = new Map<string, string[]>();
  for (const { id, mode, untraceable, unopened, alone, needsSwap } of profiles) {
    if (needsSwap !== undefined) {
      addTo(neverWarm, needsSwap, id);
      continue;
    }
    if (mode === "swap")
      log.info(
        `${id} passes only in a plain run. Each mutant that the other tests do not detect goes through the slower swap engine.`,
      );
    const where = unopened?.length || alone ? " in the sources that its processes open" : "";
    if (untraceable)
      log.verbose(`${id} may reach any mutant${where}, since it runs code where probes cannot see it.`);
  }
  for (const [reason, [first, ...others]] of neverWarm) {
    const files = others.length > 0 ? `${first} and ${plural(others.length, "other test file")}` : first;
    log.info(
      `${files} cannot run warm: ${reason}. ` +
        "Each mutant that the other tests do not detect goes through the slower swap engine.",
    );
  }
  for (const file of sources) {
    const command = startup.readByProcesses.get(file);
    if (command === undefined) continue;
    log.info(
      `The config or global set-up starts \`${command}\`, which reads ${file}, so that goes through the swap engine.`,
    );
  }
  if (lastWord)
    log.info(
      `Each mutant that the tests do not detect goes through the slower swap engine, since ${lastWord}.`,
    );
}

export function explainServices(
  context: Pick<EngineContext, "log">,
  { profiles, startup, serial }: WarmFacts,
  workers: number,
): void {
  const sharing = profiles.flatMap((unit) => (unit.sharing?.services.some(isShared) ? unit.sharing : []));
  const services = [
    ...sharing.flatMap((each) => each.services),
    ...startup.services.filter(remembers),
  ].filter(isShared);
  if (services.length === 0) return;
  const inTurn = sharing.filter(({ isApart }) => !isApart).length;
  const how =
    inTurn === 0
      ? "Each worker has its own part there."
      : `One worker at a time runs the ${plural(inTurn, "test file")} that share${inTurn === 1 ? "s" : ""} it. See docs/databases.md to run them side by side.`;
  announceServices(context, services, workers === 1 || serial || sharing.length === 0 ? "" : how);
}
