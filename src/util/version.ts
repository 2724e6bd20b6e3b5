import { createRequire } from "node:module";

export function mutestVersion(): string {
  return (createRequire(import.meta.url)("mutest/package.json") as { version: string }).version;
}
