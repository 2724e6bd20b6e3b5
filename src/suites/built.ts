import { join, posix } from "node:path";
import type { Package } from "../model/project.ts";
import type { Build } from "../model/suite.ts";
import { compilerOptions } from "../project/tsconfig.ts";
import { groupBy } from "../util/collections.ts";
import { statOf } from "../util/disk.ts";
import { modulesOf, programsOf } from "./entries.ts";
import type { Place } from "./place.ts";

interface Workspace {
  place(dir: string): Place;
  dependantsOf(target: Package): Package[];
}

/** A build, and the package whose script it is. */
export interface Buildable extends Omit<Build, "command"> {
  builder: Place;
}

export function buildScriptOf(place: Place): string | undefined {
  return ["build", "compile"].find((name) => place.manifest.scripts.has(name));
}

/** The builds whose output the tests in a folder could load. Whether they do is seen when they run. */
export function buildsAround(tested: Place, { place, dependantsOf }: Workspace): Buildable[] {
  const { packages } = tested.project;
  const isUsedBy = (dir: string, target: Package): boolean =>
    target.dir === dir || dependantsOf(target).some((other) => other.dir === dir);
  const targets = packages
    .filter((target) => tested.dir === "." || isUsedBy(tested.dir, target))
    // A package has more dependants than any of those has.
    .sort((a, b) => dependantsOf(b).length - dependantsOf(a).length)
    .map(({ dir }) => place(dir))
    // With TypeScript's project references, one script at the root often builds every member.
    .filter((target) => buildScriptOf(target) ?? buildScriptOf(place(".")));

  return Array.from(
    groupBy(targets, (target) => (buildScriptOf(target) ? target.dir : ".")),
    ([dir, built]) => ({
      builder: place(dir),
      outputs: built.flatMap(outputsOf),
      hasDeclaredOutput: built.some((target) => declaredOutputsOf(target).length > 0),
      unbuilt: built
        .filter(isUnbuilt)
        .flatMap(({ manifest }) => ["..", ...(manifest.name ? [manifest.name] : [])]),
      takesIn: packages
        .filter((each) => built.some((target) => isUsedBy(target.dir, each)))
        .map((each) => each.dir),
    }),
  );
}

function declaredOutputsOf(place: Place): string[] {
  return [...modulesOf(place), ...programsOf(place)].flatMap((entry) => entry.output ?? []);
}

function outputsOf(place: Place): string[] {
  const { outDir } = compilerOptions(join(place.path, "tsconfig.json"));
  const named = ["dist", ...declaredOutputsOf(place), ...(typeof outDir === "string" ? [outDir] : [])];
  return [...new Set(named.map((output) => posix.join(place.dir, output, ".")))].filter(
    (output) => output !== place.dir,
  );
}

function isUnbuilt(place: Place): boolean {
  return declaredOutputsOf(place).some((output) => !statOf(join(place.path, output)));
}
