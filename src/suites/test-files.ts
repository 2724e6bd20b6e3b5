import { join } from "node:path";
import { globSync } from "tinyglobby";
import { readText } from "../model/source.ts";
import { orElse } from "../util/disk.ts";
import type { Place } from "./place.ts";

const extension = "{js,jsx,mjs,cjs,ts,tsx,mts,cts}";

interface TestFile {
  /** From the package's folder. */
  file: string;
  text: string;
}

const cache = new WeakMap<Place, TestFile[]>();

/** The files in and below a package that have the names of tests, or lie in their folders. */
export function testFilesOf(place: Place): TestFile[] {
  const files =
    cache.get(place) ??
    globSync(
      [`**/{test,*[._-]test,*[._-]spec}.${extension}`, `**/{test,tests,spec,__tests__}/**/*.${extension}`],
      {
        cwd: place.path,
        ignore: ["**/node_modules/**", "**/{dist,coverage,fixtures,__fixtures__}/**"],
        followSymbolicLinks: false,
      },
    )
      .sort()
      // A file that cannot be read is for the runner to report.
      .map((file) => ({ file, text: orElse(() => readText(join(place.path, file)), "") }));
  cache.set(place, files);
  return files;
}

/** The modules that a text imports or requires, as far as a look without a parser can tell. */
export function importsOf(text: string): string[] {
  const matches = text.matchAll(/\b(?:from|import|require)\s*(?:\(\s*)?["']([^"'\n]+)["']/g);
  return Array.from(matches, (match) => match[1] ?? "");
}
