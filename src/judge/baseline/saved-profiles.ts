// Turns profiles into data for the cache, and back. Probes are numbered anew for each job, so they are stored by place.
import { digest } from "../../cache/digest.ts";
import { fromRuns, toRuns } from "../../cache/places.ts";
import type { Texts } from "../../instrument/texts.ts";
import type { SavedUnit, SavedUnits } from "../../model/baseline.ts";
import type { Recording } from "../../runtime/core/protocol.ts";
import { memoize } from "../../util/collections.ts";
import type { WarmFacts } from "./facts.ts";
import { opensNoTarget, type Profile } from "./profile.ts";

/** Data of another version is passed over, and its unit runs again. */
const version = 2;

/** A target that the unit loads. */
interface SavedTarget {
  file: string;
  /** How many probes it had, and a digest of their keys. */
  count: number;
  probes: string;
  /** The functions that the unit called, and a digest of the file without the others. Not for a unit that reads text. */
  outline?: { called: number[]; digest: string };
}

interface Saved {
  version: number;
  /** Its lists of probes are runs of places among the probes of `targets`. */
  profile: Profile;
  targets: SavedTarget[];
  /** Set when the profile names loops, whose numbers are in the instrumented texts: a digest of those. */
  guards?: string;
}

export interface Restored {
  profile: Profile;
  /** The runner's own inputs when the unit ran. It reads some of them only as it runs one. */
  sharedInputs: string[];
}

export type SavedTexts = Pick<Texts, "instrumented" | "probesOf" | "keyOf" | "outlineOf">;

function mapProbes(coverage: Recording, map: (probes: number[]) => number[]): Recording {
  const tests = coverage.tests.map((test) => ({ ...test, probes: map(test.probes) }));
  // Without these, the first run finds out again where it cannot fork.
  return {
    ...coverage,
    fallbacks: undefined,
    tests,
    probes: map(coverage.probes),
    textProbes: map(coverage.textProbes),
  };
}

const digestGuards = (texts: SavedTexts, targets: SavedTarget[]): string =>
  digest(targets.map(({ file }) => texts.instrumented.get(file)?.toString("latin1")));

const probeLists = (texts: SavedTexts): ((file: string) => { probes: number[]; digest: string }) =>
  memoize((file: string) => {
    const probes = texts.probesOf(file);
    return { probes, digest: digest(probes.map(texts.keyOf)) };
  });

/** Only what is sure to hold again: nothing of a unit that gave trouble, or that may clash with others. */
export function unitsToSave(facts: WarmFacts, texts: SavedTexts): SavedUnit[] {
  const { profiles, startup, serial } = facts;
  if (serial || startup.probes.length + startup.readByProcesses.size > 0) return [];
  const listOf = probeLists(texts);

  return profiles.flatMap((profile): SavedUnit[] | SavedUnit => {
    const { id, inputs = [], coverage, origin, unopened } = profile;
    // One that opens no target never runs with a mutant, and so never beside a copy of itself.
    const canBeKept = profile.inputs ? !profile.sharing : opensNoTarget(profile, texts);
    if (origin !== "healthy" || !canBeKept) return [];
    const hit = new Set([coverage, ...coverage.tests].flatMap(({ probes }) => probes));
    const readsText = (file: string): boolean =>
      coverage.textProbes.length > 0 ||
      [...coverage.textFiles, ...(coverage.checkedFiles ?? []), ...(coverage.inlinedFiles ?? [])].includes(
        file,
      );

    function targetOf(file: string): SavedTarget {
      const outline = readsText(file) ? undefined : texts.outlineOf(file);
      const called = outline?.entries.flatMap((probe, place) => (hit.has(probe) ? place : [])) ?? [];
      const { probes, digest: keys } = listOf(file);
      return {
        file,
        count: probes.length,
        probes: keys,
        outline: outline && { called, digest: digest(outline.textWith(called)) },
      };
    }

    const targets = inputs.filter((file) => texts.instrumented.has(file)).map(targetOf);
    const places = new Map(
      targets.flatMap(({ file }) => listOf(file).probes).map((probe, place) => [probe, place]),
    );
    // It ran code that it was not seen to load.
    if ([...hit].some((probe) => !places.has(probe))) return [];
    const toPlaces = (probes: number[]): number[] =>
      toRuns(probes.flatMap((probe) => places.get(probe) ?? []).sort((a, b) => a - b));
    const guards = Object.keys(coverage.loops).length > 0 ? digestGuards(texts, targets) : undefined;
    const data: Saved = {
      version,
      profile: { ...profile, coverage: mapProbes(coverage, toPlaces) },
      targets,
      guards,
    };
    return { id, inputs, anyFileBut: unopened, data };
  });
}

/** Gives a unit's saved profile, if it says all that this job needs and running the unit would show the same. */
export function restorer(find: SavedUnits, texts: SavedTexts): (id: string) => Restored | undefined {
  const listOf = probeLists(texts);

  /** Today's number for each probe that the target had. An empty list stands for one that no mutant needs. */
  function probesNow(
    { file, count, probes, outline }: SavedTarget,
    hasChanged: boolean,
  ): number[][] | undefined {
    const now = texts.outlineOf(file);
    if (now && !hasChanged && listOf(file).digest === probes)
      return listOf(file).probes.map((probe) => [probe]);
    const isUnaffected = now
      ? outline &&
        !now.hasMutantsIn(outline.called) &&
        digest(now.textWith(outline.called)) === outline.digest
      : !hasChanged;
    return isUnaffected ? Array.from({ length: count }, () => []) : undefined;
  }

  return (id) => {
    const found = find(id);
    const saved = found?.data as Saved | undefined;
    if (!found || saved?.version !== version) return undefined;
    const { profile, targets, guards } = saved;
    if (!profile.inputs && !opensNoTarget(profile, texts)) return undefined;
    const needed = [
      ...found.changed,
      ...(profile.inputs ?? []).filter((file) => texts.instrumented.has(file)),
    ];
    if (needed.some((file) => !targets.some((target) => target.file === file))) return undefined;
    const lists = targets.map((target) => probesNow(target, found.changed.includes(target.file)));
    if (!lists.every((list) => list !== undefined)) return undefined;
    const numbers = lists.flat();
    if (guards && guards !== digestGuards(texts, targets)) return undefined;
    const coverage = mapProbes(profile.coverage, (runs) => fromRuns(runs, numbers).flat());
    return { profile: { ...profile, coverage, origin: "cache" }, sharedInputs: found.sharedInputs };
  };
}
