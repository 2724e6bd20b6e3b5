import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readText } from "../model/source.ts";
import { isFile } from "../util/disk.ts";
import type { Place } from "./place.ts";

const runnerConfig = /^((vitest|vite|jest)\.(config|workspace|shared|base)|\.mocharc)\.\w+$/;

/** The text of a package's runner configs, and of the root's when they import one from above. */
export function configsOf(place: Place): string {
  const own = configsIn(place.path);
  const inherits = place.dir !== "." && /["'](\.\.\/)+(vite|jest)/.test(own);
  const inManifest = JSON.stringify(place.manifest.fields.jest ?? {}, undefined, 1);
  return [own, inherits ? configsIn(place.project.root) : "", inManifest].join("\n");
}

function configsIn(dir: string): string {
  return readdirSync(dir)
    .filter((name) => runnerConfig.test(name) && isFile(join(dir, name)))
    .map((name) => readText(join(dir, name)).replaceAll(/^\s*\/\/.*/gm, ""))
    .join("\n");
}
