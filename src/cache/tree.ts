import { readFileSync, readlinkSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { namesIn, orElse, realPathOf, statOf } from "../disk.ts";
import { pathFrom } from "../paths.ts";
import { LEFT_OUT } from "../sandbox/layout.ts";
import { digest, digestBytes } from "./digest.ts";

/** The project's files as they are now, git-ignored ones included. Paths are from the root. */
export interface Tree {
  files: string[];
  /** Of all files together. */
  digest: string;
  /** Of a file's bytes, of the names below a folder, or of the absence of both. */
  digestOf(path: string): string;
  /** Whether somebody has saved a file since. */
  hasChanged(): boolean;
}

/** A larger file counts as changed when its size or time has. */
const readLimit = 64 * 2 ** 20;

function listFiles(root: string, outputs: Set<string>): Map<string, Stats> {
  const files = new Map<string, Stats>();
  (function visit(dir: string): void {
    for (const name of namesIn(join(root, dir)).sort()) {
      const file = dir ? `${dir}/${name}` : name;
      if (LEFT_OUT.has(name) || name === "node_modules" || outputs.has(join(root, file))) continue;
      const stats = statOf(join(root, file));
      if (stats?.isDirectory()) visit(file);
      else if (stats) files.set(file, stats);
    }
  })("");
  return files;
}

function digestFile(path: string, own: Stats): string {
  const link = own.isSymbolicLink() ? readlinkSync(path) : "";
  const stats = link ? statSync(path) : own;
  if (!stats.isFile()) return digest(link);
  const content = stats.size > readLimit ? [stats.size, stats.mtimeMs] : digestBytes(readFileSync(path));
  return digest(link, stats.mode & 0o100, content);
}

const signature = (files: Map<string, Stats>): string =>
  digest([...files].map(([file, { size, mtimeMs }]) => [file, size, mtimeMs]));

/** `outputs` are the absolute paths of files that belong to mutest and not to the project. */
export function readTree(root: string, outputs: Set<string>): Tree {
  const listed = listFiles(root, outputs);
  const files = [...listed.keys()];
  const digests = new Map(
    [...listed].map(([file, stats]) => [file, orElse(() => digestFile(join(root, file), stats), "?")]),
  );
  const whole = digest([...digests]);

  function digestOther(path: string): string {
    // A path through a linked folder stands for its target.
    const real = pathFrom(root, realPathOf(join(root, path)));
    if (listed.has(real)) return digests.get(real) ?? "";
    if (real.startsWith("..")) return orElse(() => digestBytes(readFileSync(join(root, path))), "?");
    return digest(files.filter((file) => real === "." || file.startsWith(`${real}/`)));
  }

  return {
    files,
    digest: whole,
    digestOf: (path) => digests.get(path) ?? digests.set(path, digestOther(path)).get(path) ?? "",
    hasChanged: () => signature(listFiles(root, outputs)) !== signature(listed),
  };
}
