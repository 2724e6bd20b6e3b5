import { installedPackage, isOnPath } from "../project/installed.ts";
import { runnerPackages } from "../runners/index.ts";
import { usageError } from "../util/errors.ts";
import { manifestName } from "./place.ts";
import { runs } from "./step.ts";
import type { Tests } from "./tests.ts";

/** Throws when a runner that the tests name is nowhere to be found. Gives one that is only installed globally. */
export function checkInstalled({ place, steps }: Tests): string | undefined {
  if (place.manager.plugAndPlay) return undefined;
  const missing = runnerPackages
    .map(({ name }) => name)
    .filter((runner) => steps.some((step) => runs(step, runner)) && !installedPackage(place.path, runner));
  const absent = missing.find((runner) => !isOnPath(runner));
  if (!absent) return missing[0];
  const { name } = place.manager;
  const fix = place.manifest.dependencies.has(absent) ? `${name} install` : `${name} add -D ${absent}`;
  throw usageError(
    `The tests of ${manifestName(place)} need ${absent}, which is not installed. Run "${fix}", or pass --test-command.`,
  );
}
