// Yarn's Plug'n'Play names each package by its path from the project, also those in its cache in the home folder.

import { join } from "node:path";
import { isWithin } from "../util/files.ts";
import { pathFrom } from "../util/paths.ts";

export const PNP_DATA = /^\.pnp\.(cjs|data\.json)$/;

const LOCATION = /(?<="packageLocation": ")[^"]+/g;
/** Its number says how many folders above its own parent the rest starts. */
const VIRTUAL = /^(?<start>(?<parent>.*)\/__virtual__\/[^/]+\/)(?<depth>\d+)\/(?<rest>.*)/;

/** The text for a copy of the project at `to`, in which the packages outside it stay where they are. */
export function movedPnpData(text: string, from: string, to: string): string {
  const pathTo = (target: string, dir: string): string => `${pathFrom(join(to, dir), target)}/`;
  return text.replace(LOCATION, (location) => {
    const { start, parent = ".", depth = 0, rest = location } = VIRTUAL.exec(location)?.groups ?? {};
    const target = join(from, parent, "../".repeat(Number(depth)), rest);
    if (isWithin(from, target)) return location;
    if (start === undefined) return pathTo(target, ".");
    const [, ups = "", below] = /^((?:\.\.\/)*)(.*)/.exec(pathTo(target, parent)) ?? [];
    return `${start}${ups.length / 3}/${below}`;
  });
}
