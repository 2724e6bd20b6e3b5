import { execFileSync } from "node:child_process";
import { globSync } from "tinyglobby";
import { type Word, wordsOf } from "../runners/command-line/words.ts";
import type { Place } from "./place.ts";

/** What a program in `dir` receives for these arguments. Shells differ on braces and on order, so the shell is asked. */
export function expandGlobs(args: string, dir: string): string[] {
  const script = String.raw`printf '%s\0' ${args}`;
  const output = execFileSync("/bin/sh", ["-c", script], {
    cwd: dir,
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });
  return output.split("\0").slice(0, -1);
}

/**
 * The shell of Yarn 2 and later knows `**` and braces, which the system's shell may not, so their files are named.
 * Undefined when there is none yet, as before a build.
 */
export function expandAsYarn(words: Word[], place: Place): Word[] | undefined {
  const expanded = words.map((word) => {
    if (!word.glob || !/\*\*|\{/.test(word.text) || /^-|:/.test(word.text)) return [word];
    return wordsOf(
      ...globSync(word.text, { cwd: place.path, onlyFiles: false, expandDirectories: false }).sort(),
    );
  });
  return expanded.some((files) => files.length === 0) ? undefined : expanded.flat();
}
