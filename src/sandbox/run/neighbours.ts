// What a copy needs from outside the project. That is learnt from the tests, and the run then starts again with it.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { namesIn, realPathOf } from "../../util/disk.ts";
import { isWithin } from "../../util/files.ts";
import { foldersUp } from "../../util/paths.ts";
import { escapeRegExp } from "../../util/text.ts";
import { builtPath } from "../../util/version.ts";
import { filesBelow, LEFT_OUT } from "../bulk.ts";
import type { Layout, Neighbour } from "../layout.ts";

export class NeedsNeighbours extends Error {
  readonly neighbours: Neighbour[];

  constructor(neighbours: Neighbour[]) {
    super(`The tests use ${neighbours.map(({ path }) => path).join(", ")}.`);
    this.neighbours = neighbours;
  }
}

/** No more than this is copied of one neighbour. Its packages do not count, since they are linked. */
const NEIGHBOUR_LIMIT = { files: 10_000, megabytes: 256 };

function fits(path: string): boolean {
  let [files, bytes] = [0, 0];
  for (const [, { size }] of filesBelow(path))
    if (++files > NEIGHBOUR_LIMIT.files || (bytes += size) > NEIGHBOUR_LIMIT.megabytes * 2 ** 20)
      return false;
  return true;
}

/** The largest folder that fits, from a neighbour down to the path in it that is used. */
function partToCopy(neighbour: string, used: string): string | undefined {
  return foldersUp(used)
    .filter((path) => isWithin(neighbour, path) && existsSync(path))
    .findLast(fits);
}

/** A module finds other files by its real path. Data can be read through a link with no harm. */
const MODULE = /\.([cm]?[jt]sx?|vue|svelte)$/;

export function neededToRead(path: string, { root, neighbours, linked }: Layout): Neighbour | undefined {
  if (!MODULE.test(path) || isWithin(builtPath(".."), path)) return undefined;
  const siblings = linked.filter((dir) => isWithin(dirname(dir), root) && !isWithin(dir, root));
  const neighbour = [...neighbours, ...siblings].find((dir) => isWithin(dir, path));
  const part = neighbour && partToCopy(neighbour, path);
  return part ? { path: part, as: "copy" } : undefined;
}

/** For a write that was refused since a program had followed a link to its end, as a package does to find itself. */
export function neededToWrite(path: string, layout: Layout, home?: string): Neighbour | undefined {
  const { root, neighbours, linked, linkedModules, copied } = layout;
  if (copied.some((dir) => isWithin(dir, path))) return undefined;
  const modules = [...linkedModules].find((dir) => isWithin(dir, path));
  if (modules) return { path: modules, as: "copy" };
  const neighbour = [...neighbours, ...linked].find((dir) => isWithin(dir, path) && !isWithin(dir, root));
  const part = neighbour && partToCopy(neighbour, path);
  if (part) return { path: part, as: "copy" };
  return home !== undefined && isWithin(home, dirname(path))
    ? { path: dirname(path), as: "home" }
    : undefined;
}

const IS_MISSING =
  /ENOENT|no such file|not (be )?found|not exist|(cannot|can't|could not|failed to|unable to) \w+/i;

/**
 * Outside a repository nothing tells what belongs with a project, so a copy starts without its neighbours.
 * These are the ones that the output of failing tests names, by a relative path or by their place in the copy.
 * One is copied only if a line says that it is missing. Otherwise it is linked, and copied once a test loads from it.
 */
export function neighboursNamedIn(output: string, layout: Layout, copyRoot: string): Neighbour[] {
  const inCopy = foldersUp(copyRoot);
  const present = [...layout.copied, ...layout.neighbours];

  function namedIn(line: string, dir: string, level: number): string[] {
    const upwards = `(?<![\\w.-][/\\\\]?)(?:\\.\\.[/\\\\]){${level},}`;
    const absolute = `${escapeRegExp(inCopy[level] ?? "\0")}[/\\\\]`;
    const names = Array.from(line.matchAll(new RegExp(`(?:${upwards}|${absolute})([^'"\`:]+)(:\\d)?`, "g")))
      // A place in a stack trace has been loaded, and so is not missing.
      .flatMap(([, path = "", place]) => (place ? [] : path.split(/[/\\]/, 1)))
      .flatMap((name) => [name, ...name.split(/\s/, 1)]);
    return names.length === 0
      ? []
      : namesIn(dir).filter((name) => names.includes(name) || names.includes(name.replace(/\.\w+$/, "")));
  }

  const found = new Map<string, boolean>();
  // What lies at the top of the disk is the system's.
  for (const [level, dir] of foldersUp(layout.root).slice(0, -1).entries()) {
    if (level === 0 || isWithin(layout.repository, dir)) continue;
    for (const line of output.split("\n"))
      for (const path of namedIn(line, dir, level).map((name) => join(dir, name)))
        found.set(path, found.get(path) === true || IS_MISSING.test(line));
  }
  return [...found]
    .filter(([path]) => !/^node_modules$|^mutest-/.test(basename(path)) && !LEFT_OUT.has(basename(path)))
    .filter(([path]) => !present.some((dir) => isWithin(path, dir)))
    .map(([path, isMissing]) => ({ path, as: isMissing && fits(path) ? "copy" : "link" }));
}

/** Without a broker, only the output of failing tests shows that a program has met a link in the private home. */
export function homeFoldersDeniedIn(output: string, standIns: [real: string, own: string][]): Neighbour[] {
  const denials = output
    .split("\n")
    .filter((line) => /permission denied|not permitted|EACCES|EPERM/i.test(line));
  return standIns.flatMap(([real, own]) =>
    denials.flatMap((line): Neighbour[] => {
      const [, rest] = new RegExp(`${escapeRegExp(own)}(/[^'"\`:’]+)`).exec(line) ?? [];
      return rest === undefined ? [] : [{ path: dirname(realPathOf(real) + rest), as: "home" }];
    }),
  );
}
