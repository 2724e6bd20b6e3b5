// Without isolation, a test file is a unit by itself and a part of one with many files. The whole one is a plain run, and
// the parts only kill sooner. So only those parts are of use whose tests come by a mutant.
import type { Unit } from "../../runtime/core/protocol.ts";
import { fileOfUnit, testOf } from "../../runtime/core/test-id.ts";
import type { Measurements } from "./profile.ts";

/** The id of the whole that each unit belongs to, which for most is their own. */
export const wholesOf = (units: Unit[]): Map<string, string> =>
  new Map(units.map(({ id, partOf = id }) => [id, partOf]));

/** `wholes` have passed. Gives the ids of the parts that need no run. */
export function idleParts(parts: Unit[], wholes: Measurements[], targets: string[]): string[] {
  return wholes.flatMap(({ id, untraceable, unopened = [], alone, coverage }) => {
    const seen = new Set([...unopened, ...(alone?.targets ?? [])]);
    if (untraceable && !targets.every((target) => seen.has(target))) return [];
    const reaching = new Set(
      coverage.tests.flatMap((test) => (test.probes[0] === undefined ? [] : testOf(test.id).file)),
    );
    return parts.flatMap((part) => (part.partOf === id && !reaching.has(fileOfUnit(part.id)) ? part.id : []));
  });
}
