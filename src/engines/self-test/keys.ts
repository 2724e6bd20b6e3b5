// What the answer of a self-test depends on.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { installedVersion } from "../../project/installed.ts";
import { digest, digestBytes } from "../../store/cache/digest.ts";
import { builtPath, mutestVersion } from "../../util/version.ts";
import type { Subject } from "./runs.ts";

/** The code under test. Two builds between releases have the same version. */
function workerCode(): string {
  const folder = builtPath("worker");
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) =>
    file.endsWith(".js"),
  );
  return digestBytes(Buffer.concat(files.toSorted().map((file) => readFileSync(join(folder, file)))));
}

/**
 * A pass holds for every copy of the release. A failure may come from a patch, so it holds only for this copy, and
 * only until that is installed again.
 */
export function keysOf(
  { runner, packageDir, sample }: Subject,
  release: string,
): { pass: string; failure: string } {
  const vite = runner === "vitest" && packageDir ? installedVersion(packageDir, "vite") : undefined;
  const pass = digest(
    release,
    vite,
    process.version,
    process.platform,
    mutestVersion(),
    workerCode(),
    sample,
  );
  return { pass, failure: digest(pass, packageDir, packageDir && statSync(packageDir).mtimeMs) };
}
