import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { globSync } from "tinyglobby";
import { orElse } from "../util/disk.ts";

const VITE_CACHE = /(^|[/\\])node_modules[/\\]\.vite[^/\\]*$/;

function bundlesOwnCode(metadata: string): boolean {
  const { optimized }: { optimized: Record<string, { src: string }> } = JSON.parse(
    readFileSync(metadata, "utf8"),
  );
  return Object.values(optimized).some(
    ({ src }) => !/[/\\]node_modules[/\\]/.test(resolve(dirname(metadata), src)),
  );
}

/**
 * A running Vite holds on to its cache, and checks that against its config and the lockfile. It would not notice a mutant
 * in a file of the project that it has bundled like a dependency.
 */
export function isLastingViteCache(dir: string, path: string): boolean {
  if (!VITE_CACHE.test(path)) return false;
  const found = globSync("**/_metadata.json", { cwd: join(dir, path), absolute: true, deep: 4 });
  return !found.some((metadata) => orElse(() => bundlesOwnCode(metadata), false));
}
