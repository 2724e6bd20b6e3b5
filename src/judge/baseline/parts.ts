// Without isolation, a test file is a unit by itself and a part of one with many files. The whole one is a plain run, and
// the parts only kill sooner. A survivor pays for them all, so only the likeliest few for each mutant are of use.
import type { TestRecord, Unit } from "../../runtime/core/protocol.ts";
import { fileOfUnit, testOf } from "../../runtime/core/test-id.ts";
import { groupBy } from "../../util/collections.ts";
import type { Measurements } from "./profile.ts";

/** The id of the whole that each unit belongs to, which for most is their own. */
export const wholesOf = (units: Unit[]): Map<string, string> =>
  new Map(units.map(({ id, partOf = id }) => [id, partOf]));

const partsForProbe = 3;

/** For each probe, the test files that reach the most of the targets, of those that come by it. */
function likeliestFiles(tests: TestRecord[]): Set<string> {
  const files = Array.from(
    groupBy(tests, ({ id }) => testOf(id).file),
    ([file, own]) => ({ file, probes: new Set(own.flatMap(({ probes }) => probes)) }),
  ).sort((a, b) => b.probes.size - a.probes.size);
  const reached = files.flatMap(({ file, probes }) => Array.from(probes, (probe) => ({ file, probe })));
  const byProbe = [...groupBy(reached, ({ probe }) => probe).values()];
  return new Set(byProbe.flatMap((own) => own.slice(0, partsForProbe).map(({ file }) => file)));
}

/** `wholes` have passed. Gives the ids of the parts that need no run. */
export function idleParts(parts: Unit[], wholes: Measurements[], targets: string[]): string[] {
  return wholes.flatMap(({ id, untraceable, unopened = [], alone, coverage }) => {
    const seen = new Set([...unopened, ...(alone?.targets ?? [])]);
    if (untraceable && !targets.every((target) => seen.has(target))) return [];
    const likeliest = likeliestFiles(coverage.tests);
    return parts.flatMap((part) =>
      part.partOf === id && !likeliest.has(fileOfUnit(part.id)) ? part.id : [],
    );
  });
}
