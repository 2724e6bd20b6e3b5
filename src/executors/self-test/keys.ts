// What the answer of a self-test depends on.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { release as kernelRelease } from "node:os";
import { join } from "node:path";
import { digest, digestBytes } from "../../cache/digest.ts";
import { installedVersion } from "../../project/installed.ts";
import { builtPath, mutestVersion } from "../../util/version.ts";
import type { Subject } from "./runs.ts";

/** The code under test. Two builds between releases have the same version. */
function workerCode(): string {
  const paths = ["runners", "runtime"]
    .map(builtPath)
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => join(folder, file)),
    );
  const scripts = paths.filter((path) => path.endsWith(".js")).toSorted();
  return digestBytes(Buffer.concat(scripts.map((path) => readFileSync(path))));
}

/**
 * A pass holds for every copy of the release. A failure may come from a patch, so it holds only for this copy, and
 * only until that is installed again.
 */
export function keysOf(
  { runner, packageDir, sample }: Subject,
  release: string,
  triesFork: boolean,
): { pass: string; failure: string } {
  const vite = runner === "vitest" && packageDir ? installedVersion(packageDir, "vite") : undefined;
  const pass = digest(
    release,
    vite,
    process.version,
    process.platform,
    process.execPath,
    triesFork && kernelRelease(),
    mutestVersion(),
    workerCode(),
    sample,
  );
  return { pass, failure: digest(pass, packageDir, packageDir && statSync(packageDir).mtimeMs) };
}
