import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { isRecord } from "../project/manifest.ts";
import { isFile } from "../util/disk.ts";
import type { Place } from "./place.ts";

/** A file that a package offers to others. */
interface Entry {
  file: string;
  /** The keys that lead to it in `exports`. */
  conditions: string[];
  /** Set when a build writes it: the folder that it writes, or the file alone when sources lie beside it. */
  output?: string;
}

/** The code that importing the package gives. */
export function modulesOf(place: Place): Entry[] {
  const { exports, main, module } = place.manifest.fields;
  return entriesIn(exports ?? [main, module], [], place.path).filter(
    ({ file, conditions }) => !conditions.includes("types") && !/\.(d\.[cm]?ts|json|css)$/.test(file),
  );
}

export function programsOf(place: Place): Entry[] {
  return entriesIn(place.manifest.fields.bin, [], place.path);
}

function entriesIn(value: unknown, conditions: string[], dir: string): Entry[] {
  if (typeof value === "string") {
    const file = posix.normalize(value);
    return [{ file, conditions, output: outputOf(file, dir) }];
  }
  if (!isRecord(value) && !Array.isArray(value)) return [];
  return Object.entries(value).flatMap(([key, inner]) => entriesIn(inner, [...conditions, key], dir));
}

function outputOf(file: string, dir: string): string | undefined {
  const [top = file] = file.split("/");
  if (/^(dist|build|out)$/.test(top)) return top;
  if (/\.([cm]?ts|tsx|jsx|vue|svelte)$/.test(file)) return undefined;
  if (/\.[cm]?js$/.test(file) && isFile(join(dir, file.replace(/js$/, "ts")))) return file;
  if (/^(src|source|\.)$/.test(top)) return undefined;
  const exists = (...names: string[]): boolean => names.some((name) => existsSync(join(dir, name)));
  const missing = !file.includes("*") && !exists(file, `${file}.js`);
  return missing || exists("src", "source") ? top : undefined;
}
