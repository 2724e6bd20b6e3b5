import { join } from "node:path";
import { decodeText, readText } from "../../model/source.ts";
import { isHtml } from "../../util/components.ts";
import { statOf } from "../../util/disk.ts";
import { differencesFrom } from "./differences.ts";
import { git, gitFiles } from "./git.ts";
import { mergeBase } from "./merge-base.ts";
import { isSourceName } from "./paths.ts";

export interface Change {
  /** From the project root. It may have been deleted, or be the folder of a submodule. */
  path: string;
  /** For a source that the merge base has, under this name or another: its text there. */
  before?: string;
  /** The path that it had there, if git has seen it renamed. */
  from?: string;
}

const mayBeSource = (path: string): boolean => isSourceName(path) || isHtml(path);

/** What differs between the working tree and its merge base with `ref`. A rename changes both of its paths. */
export function changesSince(root: string, ref: string, base = mergeBase(root, ref)): Change[] {
  const entries = differencesFrom(root, base);
  const contents = readBlobs(
    root,
    entries.flatMap(({ path, from = path, blob }) => (blob && [path, from].some(mayBeSource) ? blob : [])),
  );
  const textOf = (bytes?: Buffer): string | undefined => bytes && decodeText(bytes).text;
  const changes = new Map(entries.map(({ path, blob = "" }) => [path, textOf(contents.get(blob))]));

  // Git sees a file that was moved without `git mv` as one deleted and one untracked.
  const deleted = [...changes].flatMap(([path, text]) =>
    text && !statOf(join(root, path)) ? { text, lines: linesOf(text) } : [],
  );
  for (const path of gitFiles(root, "untracked")) {
    if (changes.has(path)) continue;
    const mayBeMoved = deleted.length > 0 && mayBeSource(path) && statOf(join(root, path))?.isFile();
    changes.set(path, mayBeMoved ? takeLikest(deleted, linesOf(readText(join(root, path)))) : undefined);
  }
  const origins = new Map(entries.map(({ path, from }) => [path, from]));
  return [...changes].map(([path, before]) => ({ path, before, from: origins.get(path) }));
}

export function readBlobs(root: string, blobs: string[]): Map<string, Buffer> {
  const { bytes } = git(root, ["cat-file", "--batch"], blobs.map((blob) => `${blob}\n`).join(""));
  const contents = new Map<string, Buffer>();
  for (let at = 0; at < bytes.length;) {
    const start = bytes.indexOf("\n", at) + 1 || bytes.length;
    const [blob = "", , size] = bytes.toString("utf8", at, start).split(" ");
    // Without a size the blob is missing, and the whole file counts as changed.
    if (size) contents.set(blob, bytes.subarray(start, start + Number(size)));
    at = size ? start + Number(size) + 1 : start;
  }
  return contents;
}

function linesOf(text: string): Set<string> {
  return new Set(text.split(/\r?\n/));
}

/** Removes and gives the text that shares most of its lines with `lines`: as for git, more than half. */
function takeLikest(
  candidates: { text: string; lines: Set<string> }[],
  lines: Set<string>,
): string | undefined {
  const own = [...lines];
  const likeness = candidates.map(
    (each) => own.filter((line) => each.lines.has(line)).length / Math.max(own.length, each.lines.size),
  );
  const best = Math.max(...likeness);
  return best > 0.5 ? candidates.splice(likeness.indexOf(best), 1)[0]?.text : undefined;
}
