import { createHash, randomUUID } from "node:crypto";
import { readFileSync, readlinkSync, type Stats, statSync } from "node:fs";
import { basename, join } from "node:path";
import { isSetting } from "../project/settings.ts";
import { filesBelow, LEFT_OUT } from "../sandbox/bulk.ts";
import { isFile, namesIn, orElse, realPathOf, statOf } from "../util/disk.ts";
import { pathFrom } from "../util/paths.ts";
import { digest, digestBytes } from "./digest.ts";

/** The project's files as they are now, git-ignored ones included. Paths are from the root. */
export interface Tree {
  files: string[];
  /** Of all files together. */
  digest: string;
  /** Of a file's bytes, of the names below a folder, or of the absence of both. */
  digestOf(path: string): string;
  /**
   * What is sure of a copy made since: a file saved meanwhile has a digest that matches no other.
   * Undefined if files have come or gone, or a link has changed.
   */
  asCopied(): Tree | undefined;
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

export function digestFile(path: string, own: Stats): string {
  const link = own.isSymbolicLink() ? readlinkSync(path) : "";
  const stats = link ? statSync(path) : own;
  if (!stats.isFile()) return digest(link);
  const content = stats.size > readLimit ? [stats.size, stats.mtimeMs] : digestBytes(readFileSync(path));
  return digest(link, stats.mode & 0o100, content);
}

/** Undefined if anything but the contents of plain files differs. */
function savedBetween(before: Map<string, Stats>, after: Map<string, Stats>): string[] | undefined {
  if (before.size !== after.size) return undefined;
  const saved: string[] = [];
  for (const [file, old] of before) {
    const now = after.get(file);
    if (now?.size === old.size && now.mtimeMs === old.mtimeMs) continue;
    if (!old.isFile() || !now?.isFile()) return undefined;
    saved.push(file);
  }
  return saved;
}

/**
 * The folder goes by sizes and times, since no test may ever read its files. One that a test does read counts by its
 * bytes, and so do the settings, which tools read unseen.
 */
function* digestBulk(root: string, dir: string, outputs: Set<string>): Generator<[string, string]> {
  const hash = createHash("sha1");
  for (const [path, stats] of filesBelow(join(root, dir))) {
    if (outputs.has(path)) continue;
    hash.update(`${path.slice(root.length)}\0${stats.mode} ${stats.size} ${stats.mtimeMs}\0`);
    if (isSetting(basename(path))) yield [pathFrom(root, path), orElse(() => digestFile(path, stats), "?")];
  }
  yield [dir, hash.digest("hex")];
}

/**
 * `own` are the absolute paths of files that belong to mutest and not to the project. Each folder of `bulk` stands
 * among the files for all that it holds.
 */
export function readTree(root: string, own: Set<string>, bulk: string[] = []): Tree {
  const outputs = new Set([...own, ...bulk.map((dir) => join(root, dir))]);
  const listed = listFiles(root, outputs);
  const digests = new Map(
    [...listed].map(([file, stats]) => [file, orElse(() => digestFile(join(root, file), stats), "?")]),
  );
  for (const [file, each] of bulk.flatMap((dir) => [...digestBulk(root, dir, own)])) digests.set(file, each);
  const tree: Tree = treeOf(root, digests, () => {
    const saved = savedBetween(listed, listFiles(root, outputs));
    if (!saved?.length) return saved && tree;
    // A link's digest covers its target, which may be among them.
    const links = tree.files.filter((file) => listed.get(file)?.isSymbolicLink());
    const unsure = [...saved, ...links].map((file) => [file, randomUUID()] as const);
    return treeOf(root, new Map([...digests, ...unsure]), tree.asCopied);
  });
  return tree;
}

function treeOf(root: string, listed: ReadonlyMap<string, string>, asCopied: Tree["asCopied"]): Tree {
  const files = [...listed.keys()];
  const digests = new Map(listed);

  function digestOther(path: string): string {
    // A path through a linked folder stands for its target.
    const real = pathFrom(root, realPathOf(join(root, path)));
    if (listed.has(real)) return digests.get(real) ?? "";
    if (real.startsWith("..") || isFile(join(root, path)))
      return orElse(() => digestBytes(readFileSync(join(root, path))), "?");
    const around = files.find((file) => real.startsWith(`${file}/`));
    if (around !== undefined) return digests.get(around) ?? "";
    return digest(files.filter((file) => real === "." || file.startsWith(`${real}/`)));
  }

  return {
    files,
    digest: digest([...listed]),
    digestOf: (path) => digests.get(path) ?? digests.set(path, digestOther(path)).get(path) ?? "",
    asCopied,
  };
}
