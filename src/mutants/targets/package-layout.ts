// What a package says of its own sources: its entry points, what it publishes, and where it keeps its code.
import { join, posix } from "node:path";
import picomatch from "picomatch";
import type { Project } from "../../model/project.ts";
import { isRecord, type Manifest, readManifest } from "../../project/manifest.ts";
import type { Imports } from "./imports.ts";
import { below, isSourceName, isWithin } from "./paths.ts";

export interface PackageLayout {
  manifest: Manifest;
  /** The name of the top folder that holds the sources, if the package has one. */
  sourceFolder?: string;
  /** The sources of `main`, `exports`, `bin` and the like, from the project root. */
  entries: string[];
  /** The files that the scripts which start an application name, from the project root. */
  started: string[];
  /** Whether the `files` of package.json take in a path, given from the package. */
  publishes(path: string): boolean;
  /** Whether package.json tells all that the product is made of. An application's does not. */
  isDescribed: boolean;
}

const entryFields = ["main", "module", "browser", "source", "svelte", "bin", "exports"];

/** `files` are the package's own, without build output. */
export function layoutOf(project: Project, dir: string, files: string[], imports: Imports): PackageLayout {
  const manifest = readManifest(join(project.root, dir));
  const paths = files.map((file) => below(dir, file)).filter(isSourceName);
  const sourceFolder = ["src", "source"].find((name) => paths.some((path) => isWithin(name, path)));

  /** A built file, as dist/esm/a.js, comes from the source whose path is the longest end of its own. */
  function sourcesOf(entry: string): string[] {
    const parts = posix.normalize(entry).split("/");
    const ends = parts.slice(1).map((_, index) => parts.slice(index + 1).join("/"));
    for (const path of [parts.join("/"), ...ends.map((end) => posix.join(sourceFolder ?? ".", end))]) {
      const found = files.filter(matcherFor(posix.join(dir, path), imports));
      if (found.length > 0) return found;
    }
    return [];
  }

  const named = entryFields.flatMap((field) => stringsIn(manifest.fields[field])).filter(isCodePath);
  const entries = [...new Set(named)].flatMap(sourcesOf);
  const started = [...manifest.scripts]
    .flatMap(([name, script]) => (/^(start|serve|dev)\b/.test(name) ? script.split(/[\s"'=]+/) : []))
    .filter(isSourceName)
    .flatMap(sourcesOf);

  const published = stringsIn(manifest.fields.files)
    .map((pattern) => pattern.replace(/^\.?\/|\/$/g, ""))
    .filter((pattern) => pattern !== "" && !pattern.startsWith("!"));
  const matches = picomatch(published.flatMap((pattern) => [pattern, `${pattern}/**`]));
  const publishes = (path: string): boolean => matches(path);
  const isDescribed = sourceFolder
    ? entries.some((file) => isWithin(sourceFolder, below(dir, file))) || published.length > 0
    : // Only a package that is published as it is written lists its sources in `files`.
      paths.some(publishes) && named.every((path) => imports.fileAt(posix.join(dir, path)));
  return { manifest, sourceFolder, entries, started, publishes, isDescribed };
}

function matcherFor(path: string, imports: Imports): (file: string) => boolean {
  if (!path.includes("*")) {
    const meant = imports.fileAt(path);
    return (file) => file === meant;
  }
  const [start = "", end = ""] = withoutExtension(path).split("*");
  // A pattern with no folder of its own, as in "./*", opens every file to import and so says nothing.
  if (/(^|(^|\/)(src|source)\/)$/.test(start)) return () => false;
  return (file) => file.startsWith(start) && withoutExtension(file).endsWith(end);
}

function withoutExtension(path: string): string {
  return path.replace(/\.\w+$/, "");
}

function isCodePath(path: string): boolean {
  return !/\.(json|css|d\.[cm]?ts)$/.test(path) && !/^(\.\/)?\*/.test(path);
}

function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return Array.isArray(value) || isRecord(value) ? Object.values(value).flatMap(stringsIn) : [];
}
