import { join, posix } from "node:path";
import { entriesOf } from "../../util/disk.ts";
import { pathFrom } from "../../util/paths.ts";
import { isWithin } from "./paths.ts";

/**
 * Most shells read an unquoted `**` as `*`. Warnings for each folder where the files named are just those one folder
 * down, while `omitted` has sources of their type at other depths. All paths are from `root`.
 */
export function unquotedGlobHints(
  root: string,
  cwd: string,
  named: string[],
  omitted: () => string[],
): string[] {
  const given = new Set(named);
  const shapes = new Set(named.filter((file) => file.includes("/")).map(shapeOf));
  return [...shapes].flatMap((shape) => {
    const [folder = "", extension = ""] = shape.split("\0");
    const expansion = expand(root, folder, extension);
    if (expansion.length === 0 || !expansion.every((file) => given.has(file))) return [];
    const typed = pathFrom(cwd, join(root, folder));
    // In the working folder, the files of one subfolder are far likelier to come from src/*.ts.
    if (/^\.(\.|$)/.test(typed) && new Set(expansion.map(posix.dirname)).size === 1) return [];
    const { length } = omitted().filter((file) => isWithin(folder, file) && file.endsWith(extension));
    if (length === 0) return [];
    const glob = posix.join(typed, `**/*${extension}`);
    const count = length === 1 ? "1 source file" : `${length} source files`;
    return `The targets leave out ${count} under ${typed}/. If you typed ${glob}, your shell read ** as *. Put it in quotes: '${glob}'`;
  });
}

function shapeOf(file: string): string {
  return `${posix.dirname(posix.dirname(file))}\0${posix.extname(file)}`;
}

function expand(root: string, folder: string, extension: string): string[] {
  return visibleEntries(root, folder)
    .flatMap((subfolder) => visibleEntries(root, subfolder))
    .filter((file) => file.endsWith(extension));
}

/** What a shell gives for `folder/*`, less links, which stand for other paths here. */
export function visibleEntries(root: string, folder: string): string[] {
  return entriesOf(join(root, folder))
    .filter((entry) => !entry.name.startsWith(".") && !entry.isSymbolicLink())
    .map((entry) => posix.join(folder, entry.name));
}
