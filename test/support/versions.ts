import { realpathSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { repo } from "./project.ts";

/** A folder with other versions of the frameworks than the fixtures have. */
export const versionFolder = (name) => join(repo, "fixtures/versions", name);

/** Makes a temporary project resolve the packages that are installed in `folder`. */
export function withPackagesOf(folder, dir) {
  const link = join(dirname(dir), "node_modules");
  rmSync(link);
  symlinkSync(realpathSync(join(folder, "node_modules")), link, "junction");
  return dir;
}

export const fill = `export function fill(list: number[]): number[] {
  list.push(1); // Killed
  list.sort(); // Survived
  return list;
}`;

export const fillTest = `import { expect, test } from "vitest";
import { fill } from "./src/fill.ts";
test("fills", () => expect(fill([])).toEqual([1]));`;
