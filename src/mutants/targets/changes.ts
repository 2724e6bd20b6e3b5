import { join } from "node:path";
import { decodeText, readText } from "../../model/source.ts";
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
  /** Whether it was added or is untracked. */
  isNew: boolean;
}

/** What differs between the working tree and its merge base with `ref`. A rename changes both of its paths. */
export function changesSince(root: string, ref: string): Change[] {
  const entries = differencesFrom(root, mergeBase(root, ref));
  const texts = readBlobs(
    root,
    entries.flatMap(({ path, blob }) => (blob && isSourceName(path) ? blob : [])),
  );
  const changes = new Map(entries.map(({ path, blob = "" }) => [path, texts.get(blob)]));

  // Git sees a file that was moved without `git mv` as one deleted and one untracked.
  const deleted = [...changes].flatMap(([path, text]) =>
    text && !statOf(join(root, path)) ? { text, lines: linesOf(text) } : [],
  );
  for (const path of gitFiles(root, "untracked")) {
    if (changes.has(path)) continue;
    const mayBeMoved = deleted.length > 0 && isSourceName(path) && statOf(join(root, path))?.isFile();
    changes.set(path, mayBeMoved ? takeLikest(deleted, linesOf(readText(join(root, path)))) : undefined);
  }
  const old = new Set(entries.flatMap(({ path, isNew }) => (isNew ? [] : path)));
  return [...changes].map(([path, before]) => ({ path, before, isNew: !old.has(path) }));
}

function readBlobs(root: string, blobs: string[]): Map<string, string> {
  const { bytes } = git(root, ["cat-file", "--batch"], blobs.map((blob) => `${blob}\n`).join(""));
  const texts = new Map<string, string>();
  for (let at = 0; at < bytes.length;) {
    const start = bytes.indexOf("\n", at) + 1 || bytes.length;
    const [blob = "", , size] = bytes.toString("utf8", at, start).split(" ");
    // Without a size the blob is missing, and the whole file counts as changed.
    if (size) texts.set(blob, decodeText(bytes.subarray(start, start + Number(size))).text);
    at = size ? start + Number(size) + 1 : start;
  }
  return texts;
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
