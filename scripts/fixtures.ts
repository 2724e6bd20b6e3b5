// A fixture is the files that git tracks. Its folder also collects what runs leave, such as the demo's cache.
import { cpSync, lstatSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { globSync } from "tinyglobby";
import { git } from "../src/mutants/targets/git.ts";

export const fixturesDir: string = fileURLToPath(new URL("../fixtures", import.meta.url));

/** Only for a download without git's history. */
const litter = ["node_modules", ".mutest", "dist", "coverage", "reports", "*.tsbuildinfo"];

/** From that folder, sorted. A new file counts once it has been given to `git add`. */
export function ownFiles(dir: string): string[] {
  const tracked = git(dir, ["ls-files", "-z"]).text.split("\0").filter(Boolean);
  if (tracked.length === 0)
    return globSync("**", { cwd: dir, dot: true, ignore: litter.map((name) => `**/${name}`) }).sort();
  return [...new Set(tracked)].filter((file) => lstatSync(join(dir, file), { throwIfNoEntry: false })).sort();
}

export function copyFixture(name: string, to: string, from: string = fixturesDir): void {
  const files = ownFiles(join(from, name));
  if (files.length === 0) throw new Error(`There is no fixture named ${name} in ${from}.`);
  for (const file of files) cpSync(join(from, name, file), join(to, file), { verbatimSymlinks: true });
}
