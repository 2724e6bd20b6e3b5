import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);

export function mutestVersion(): string {
  return (require("mutest/package.json") as { version: string }).version;
}

/** The absolute path of one of mutest's compiled files or folders, given as below `src`. */
export function builtPath(path: string): string {
  return join(dirname(require.resolve("mutest/package.json")), "dist/src", path);
}
