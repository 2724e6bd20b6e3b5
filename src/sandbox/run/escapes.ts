// What follows when a test reaches out of its copy.
import { basename, dirname, join } from "node:path";
import { namesIn } from "../../util/disk.ts";
import { ExitCode, MutestError } from "../../util/errors.ts";
import { isWithin } from "../../util/files.ts";
import { foldersUp, pathFrom } from "../../util/paths.ts";
import { escapeRegExp } from "../../util/text.ts";
import { builtPath } from "../../util/version.ts";
import { type Layout, LEFT_OUT } from "../layout.ts";
import type { Escape } from "../trace.ts";

/** The tests use something beside the project. The run starts again, with that as a part of the copy. */
export class NeedsNeighbours extends Error {
  readonly paths: string[];

  constructor(paths: string[]) {
    super(`The tests use ${paths.join(", ")}.`);
    this.paths = paths;
  }
}

/** A module finds other files by its real path. Data can be read through a link with no harm. */
const MODULE = /\.([cm]?[jt]sx?|vue|svelte)$/;

/** Undefined for an escape that can neither harm the user's files nor hide a mutant. */
export function errorFor(
  { kind, path }: Escape,
  { root, neighbours, linked }: Layout,
  isSource: (file: string) => boolean,
): Error | undefined {
  if (kind === "read" && isWithin(builtPath(".."), path)) return undefined;
  const siblings = linked.filter((dir) => isWithin(dirname(dir), root) && !isWithin(dir, root));
  const neighbour = [...neighbours, ...siblings].find((dir) => isWithin(dir, path));
  if (neighbour) return kind === "write" || MODULE.test(path) ? new NeedsNeighbours([neighbour]) : undefined;
  if (kind === "read" && !isSource(pathFrom(root, path))) return undefined;
  const what =
    kind === "write"
      ? `A test tried to change ${path} in the project itself, and was stopped.`
      : `A test read ${path} from the project itself, where no mutant is written, so no score would be true.`;
  return new MutestError(
    `${what}\nmutest runs the tests in a copy, and an absolute path or a link has led out of it. ` +
      "Make that path relative, or use --in-place.",
    ExitCode.incomplete,
  );
}

/**
 * Outside a repository nothing tells what belongs with a project, so a copy starts without its neighbours.
 * These are the ones that the output of failing tests names, by a relative path or by their place in the copy.
 */
export function neighboursNamedIn(output: string, layout: Layout, copyRoot: string): string[] {
  const inCopy = foldersUp(copyRoot);
  const present = [...layout.copied, ...layout.neighbours];
  // What lies at the top of the disk is the system's.
  return foldersUp(layout.root)
    .slice(0, -1)
    .flatMap((dir, level) => {
      if (level === 0 || isWithin(layout.repository, dir)) return [];
      const relative = `(?<![\\w.-][/\\\\]?)(?:\\.\\.[/\\\\]){${level},}`;
      const absolute = `${escapeRegExp(inCopy[level] ?? "\0")}[/\\\\]`;
      const named = Array.from(
        output.matchAll(new RegExp(`(?:${relative}|${absolute})([^/\\\\'"\`:\\n]+)`, "g")),
      );
      const names = new Set(named.flatMap(([, name = ""]) => [name, name.split(/\s/)[0]]));
      return namesIn(dir)
        .filter((name) => names.has(name) || names.has(name.replace(/\.\w+$/, "")))
        .map((name) => join(dir, name));
    })
    .filter((path) => !/^node_modules$|^mutest-/.test(basename(path)) && !LEFT_OUT.has(basename(path)))
    .filter((path) => !present.some((dir) => isWithin(path, dir)));
}
